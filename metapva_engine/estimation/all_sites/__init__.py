"""One course for a population from every site and year, with gaps, zeros and known errors."""
