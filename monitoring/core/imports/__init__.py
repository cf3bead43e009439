"""Files into records and back: upload, preview, confirm, export. An app declares an `Importer`."""
