"""The SRU diagnostics that are given, by their numbers in info:srw/diagnostic/1/."""

from enum import IntEnum

from unioncat.common.errors import UnioncatError


class Code(IntEnum):
    UNSUPPORTED_OPERATION = 4
    UNSUPPORTED_VERSION = 5
    UNSUPPORTED_PARAMETER_VALUE = 6
    MANDATORY_PARAMETER_NOT_SUPPLIED = 7
    UNSUPPORTED_PARAMETER = 8
    QUERY_SYNTAX_ERROR = 10
    UNSUPPORTED_QUERY_TYPE = 11
    TOO_MANY_CHARACTERS_IN_QUERY = 12
    INVALID_OR_UNSUPPORTED_USE_OF_PARENTHESES = 13
    INVALID_OR_UNSUPPORTED_USE_OF_QUOTES = 14
    UNSUPPORTED_CONTEXT_SET = 15
    UNSUPPORTED_INDEX = 16
    UNSUPPORTED_RELATION = 19
    UNSUPPORTED_RELATION_MODIFIER = 20
    EMPTY_TERM_UNSUPPORTED = 27
    MASKING_CHARACTER_NOT_SUPPORTED = 28
    ANCHORING_CHARACTER_NOT_SUPPORTED = 31
    TERM_IN_INVALID_FORMAT_FOR_INDEX_OR_RELATION = 36
    PROXIMITY_NOT_SUPPORTED = 39
    UNSUPPORTED_BOOLEAN_MODIFIER = 46
    CANNOT_PROCESS_QUERY = 47
    MASKING_CHARACTER_IN_UNSUPPORTED_POSITION = 49
    FIRST_RECORD_POSITION_OUT_OF_RANGE = 61
    RECORD_DOES_NOT_EXIST = 65
    UNKNOWN_SCHEMA_FOR_RETRIEVAL = 66
    UNSUPPORTED_RECORD_PACKING = 71
    XPATH_RETRIEVAL_UNSUPPORTED = 72
    UNSUPPORTED_SORT_SEQUENCE = 82
    TOO_MANY_SORT_KEYS_TO_SORT = 84
    UNSUPPORTED_PATH_FOR_SORT = 88
    UNSUPPORTED_DIRECTION = 90
    STYLESHEETS_NOT_SUPPORTED = 110


class Diagnostic(UnioncatError):
    def __init__(self, code: Code, details: str = "") -> None:
        self.uri = f"info:srw/diagnostic/1/{code.value}"
        self.message = code.name.replace("_", " ").capitalize()
        self.details = details[:200]
        super().__init__(f"{self.message}: {self.details}" if details else self.message)
