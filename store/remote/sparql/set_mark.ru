DELETE { GRAPH $state { $graph <http://www.w3.org/2002/07/owl#versionInfo> ?old } }
INSERT { GRAPH $state { $graph <http://www.w3.org/2002/07/owl#versionInfo> $mark } }
WHERE { { GRAPH $state { $graph <http://www.w3.org/2002/07/owl#versionInfo> ?old } } UNION { BIND(1 AS ?always) } }
