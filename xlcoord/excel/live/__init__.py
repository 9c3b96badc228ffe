"""What `XC_STUDY` does at each edit: from the workbook's cells to the one array that its results look into."""
