"""SPARQL's operators as SQL over the columns, each giving what Oxigraph gives or raising `NotCompilable`."""
