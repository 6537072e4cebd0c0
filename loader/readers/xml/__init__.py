"""Finding the records in an XML file, whatever their schema."""
