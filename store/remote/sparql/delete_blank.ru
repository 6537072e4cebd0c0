DELETE { GRAPH $graph { ?s ?p ?o } }
WHERE { VALUES ?p { $properties } GRAPH $graph { ?s ?p ?o } FILTER(isBlank(?s)) }
