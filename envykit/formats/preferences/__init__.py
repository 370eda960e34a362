"""Who wants what, in the layouts that forms, spreadsheets and other programs write."""
