"""Jobs in the forms that other programs read: spreadsheets, job sheets and the DCC."""
