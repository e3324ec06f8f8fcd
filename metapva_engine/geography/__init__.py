"""Maps and GIS files. Drawing needs numpy alone; the GIS libraries load when a file is used."""
