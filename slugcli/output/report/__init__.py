"""Reports: self-contained HTML after section 9 of ASTM D5785."""
