"""`slug review`: a local page on which to check and correct each test by eye."""
