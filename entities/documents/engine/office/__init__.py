"""Word, PowerPoint, Excel and OpenDocument files. What they conceal is taken out before LibreOffice sees them."""
