from metapva_gui.pages.page import Page

PAGE: Page | None = None
