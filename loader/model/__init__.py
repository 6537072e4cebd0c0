"""The types that pass between the stages of a load: raw records, source records and descriptions."""
