"""Running a consortium: members, uploads, harvesting, live search, proposals, review and quality reports."""
