"""Which property of ours a BIBFRAME node fills. Classes and relationships go by their local names."""

from unioncat.ontology.namespaces import PREFIXES

_BF = PREFIXES["bf"]

# BIBFRAME tells values apart by the class of the node that holds them. Of several classes, the first here counts.
BY_CLASS = {
    "Isbn": "isbn",
    "Issn": "issn",
    "Lccn": "lccn",
    "Doi": "doi",
    "OclcNumber": "oclcNumber",
    "ReportNumber": "reportNumber",
    "PublisherNumber": "publisherNumber",
    "Nbn": PREFIXES["marc21"] + "015a",
    "Local": PREFIXES["marc21"] + "035a",
    "ClassificationDdc": "deweyNumber",
    "ClassificationLcc": "lcClassification",
    "ClassificationUdc": "udcNumber",
    "ParallelTitle": "parallelTitle",
    "VariantTitle": "variantTitle",
    "AbbreviatedTitle": "variantTitle",
    "KeyTitle": "variantTitle",
    # The Library of Congress's note types.
    "physical": "physicalDetails",
    "accmat": "accompanyingMaterial",
    "participants": "performerNote",
    "biblio": PREFIXES["marc21"] + "504a",
    "lang": PREFIXES["marc21"] + "546a",
}
PUBLICATION = ("publicationPlace", "publisherName", "publicationDate")
ACTIVITIES = {
    "Distribution": ("distributionPlace", "distributorName", "distributionDate"),
    "Manufacture": ("manufacturePlace", "manufacturerName", "manufactureDate"),
    "Production": ("productionPlace", "producerName", "productionDate"),
}
# Of a bf:Relation. Any other is a related work.
RELATIONSHIPS = {
    "series": "inSeries",
    "part": "containsWork",
    "partof": "partOf",
    "translationof": "translationOf",
    "otherphysicalformat": "alternate",
    "reproductionof": "reproductionOf",
    "adaptationof": "adaptationOf",
    "supplementto": "supplementTo",
    "supplement": "hasSupplement",
    **dict.fromkeys(("precededby", "continuationof", "continuedinpart", "absorptionof", "mergerof"), "successorOf"),
    **dict.fromkeys(("succeededby", "continuedby", "continuedinpartby", "absorbedby", "splitinto"), "predecessorOf"),
}
# A resource that has the second says there, more exactly, what the first would.
SAID_MORE_FULLY = {
    _BF + "contributor": _BF + "contribution",
    _BF + "derivativeOf": _BF + "relation",
    _BF + "physicalLocation": _BF + "sublocation",
}
