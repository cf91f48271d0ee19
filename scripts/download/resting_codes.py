"""Which resting ECGs are used, and our names for their publishers' diagnoses."""

from collections.abc import Iterable


def _odd(prefix: str, digits: int, ranges: str) -> list[str]:
    ends = ([int(number) for number in part.split("-")] for part in ranges.split())
    return [f"{prefix}{number:0{digits}}" for span in ends for number in range(span[0], span[-1] + 1, 2)]


CHAPMAN = _odd(
    "JS",
    5,
    """1 5-33 37-133 137-147 151-273 277-417 421-441 445-487 491-503 507-537 541-549 553 557-591 595-713
    717-731 735-787 791-853 857-867 871-887 891-921 925-955 959-989 993-1013 1017-1025 1031-1051 3291 5457
    7875 20001-20019 20409 21341 22627 23463 23847 23925 26689 35823 36785 36889 37205 37867 37915 40383
    42161 45543-45551""",
)
CPSC = _odd("A", 4, "1-99 103-149 689 1041 5215") + _odd("Q", 4, "1-7 11 17 27 33 77 1805 1847 1917")
PTBXL = list(range(1, 1000))

# SNOMED CT codes, and PTB-XL's statements.
CODES = {
    "af": "164889003 AFIB",
    "av_block_1": "270492004 164947007 1AVB LPR",
    "av_block_unspecified": "233917008",
    "flutter": "164890007 AFLT",
    "incomplete_rbbb": "713426002 IRBBB",
    "lbbb": "164909002 733534002 CLBBB",
    "left_axis": "39732003",
    "long_qt": "111975006 LNGQT",
    "other_wide_qrs": "698252002 IVCD",
    "pac": "284470004 63593006 PAC",
    "paced": "10370003 PACE",
    "pre_excitation": "74390002 195060002 WPW",
    "pvc": "427172004 17338001 164884008 PVC",
    "rbbb": "59118001 713427006 CRBBB",
    "right_axis": "47665007",
    "sinus": "426783006 426177001 427084000 427393009 SR SBRAD STACH SARRH",
    "svt": "426761007 SVTAC PSVT",
}


def labels_of(codes: Iterable[str]) -> str:
    given = set(codes)
    return " ".join(label for label, known in CODES.items() if given & set(known.split()))
