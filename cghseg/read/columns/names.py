"""What the name of a column says of it. Patterns are for names as `squash` leaves them."""

import re

from cghseg.data.names import squash

_BUILD = r"(hg\d\d|grch\d\d|mm\d+|b\d\d|build\d+)?"
_UNIT = r"(in)?(bp|kb|kbp|mb|mbp|mbases|kbases)?"


def patterns(*names: str) -> list[re.Pattern[str]]:
    return [re.compile(name) for name in names]


# Each role's names, from the most telling to the least.
CHROM = patterns(
    _BUILD + "(chrs?|chroms?|chromo|chromosom|chromosomes?)(name|id|no|num|number)?" + _BUILD,
    "seqnames?|contig|seqid",
)
_POSITIONS = (
    "(physical|genomic|chr|chrom|chromosom(e|al)|probe|map)?(pos|position)",
    "maploc|mapinfo|location|loc|coordinate|coord",
    "(chr|chrom|chromosome|probe|loc|pos|position|bin|range)?(start|begin)(pos|position)?",
    "(mid|midpoint|middle|centre|center)(pos|position)?|bp|kb|mb",
)
POSITION = patterns(*(f"{_BUILD}{_UNIT}({name}){_UNIT}{_BUILD}{_UNIT}" for name in _POSITIONS))
END = re.compile(
    f"{_BUILD}{_UNIT}(chr|chrom|chromosome|probe|loc|pos|position|bin|range)?(end|stop)(pos|position)?{_UNIT}{_BUILD}"
)
LOCUS = re.compile(
    "(chromosomal|genomic|genome|chr|chrom)?(locus|location|position|pos|coordinates?|region)"
    "|target|interval|bin|range|systematicname"
)
PROBE = patterns(
    "(probe|probeset|clone|bac|bacclone|snp|marker|reporter|feature|oligo)s?(id|name)?",
    "rsid|idref|name|id",
)
SAMPLE = patterns("(sample|array|tumou?r|specimen)(id|name)?", "(patient|case|subject)(id|name)?")
# A ratio's column that names no sample
LOG_RATIO = re.compile(
    "(normali[sz]ed|norm|corrected|denoised)?"
    "(log(2|10)?(r|copy|tn|cn)?(ratio|rat|r|fc|foldchange)?s?|l2r|lrr)(normali[sz]ed|corrected|values?)?"
)
VALUE = re.compile(f"{LOG_RATIO.pattern}|(ratio|values?|signal|cn|copynumber|copies|m)(values?)?")
READS = "(mean|raw|read|n|num)?(depth|coverage|counts?|reads|dp|cov)"
ANNOTATION = re.compile(
    f"{END.pattern}|{_BUILD}{_UNIT}("
    "(pct|percent|probe)?gc(content|percent|pct|fraction|frac|perc|ratio|score)?"
    "|(probe|row|clone|feature|spot)?(index|idx|order|num|number|no|length|size|width)"
    "|(cum|cumulative|abs|absolute|genome|global)(pos|position|start)|pos(ition)?(2|order)"
    "|row|col|column|block|spot|weight|spread|rmask|mapp?ability|map|mapq|bases|blacklist|use"
    "|gene(s|id|name|symbol)?|symbol|(cyto)?band|arm|strand|tm|quality|score|description"
    f"|notes?|comments?|remarks?){_UNIT}{_BUILD}"
)
# Measures that come with ratios, by the ends of their names, which may start with a sample's
MEASURES = {
    "z-scores": ".*z(score|value|stat)s?|z",
    "allele frequencies": ".*(baf|allelefreq(uency)?|allel(e|ic)(difference|fraction|peaks))"
    "|[mv]af|pfb|theta",
    "probabilities": ".*(posterior|probability|pvalue|qvalue|confidence).*|(p|q)val|prob.{0,6}|fdr",
    "calls": ".*(cnstate|copynumberstate|calls?|status|genotype|gtype)|state|loh|gnl",
    "flags": ".*(flags?|outliers?|intensityonly)|is[a-z]{4,}|bad.?|mask(ed)?|filter",
    "depths": ".*(depth|coverage|counts?|reads)|dp|cov",
    "intensities": ".*(intensity|intensities|signal(mean|median))|[rg](processed|mean|median)signal"
    "|(cy[35]|ch[12]|red|green|[fb](532|635))(mean|median|signal|raw)?|[xy]raw|pm|mm",
    "errors": ".*(stdd?ev|stderr(or)?|ratioerror|variance)|sd|se|error",
    "fitted values": ".*(smoothsignal|smoothed|segmented|weightedlog2ratio|medianratio)"
    "|fit(ted)?|smooth",
    "residuals": "residuals?",
}
SEGMENTS = re.compile(
    "seg(ment)?(mean|median|cn|value|log2|logr).*|cnlrmedian|medianlogr"
    "|(n|num|nbrof|number(of)?)(mark|markers|probes|loci|snps?|bins|targets|points.*)"
)
DATA_SUFFIX = re.compile(
    r"(.+?)([_. ])(log2[_. ]?ratio|log[_. ]?r[_. ]?ratio|log2|lrr|logr)", re.IGNORECASE
)


def is_annotation(name: str) -> bool:
    name = squash(name)
    return any(pattern.fullmatch(name) for pattern in (ANNOTATION, *CHROM, *POSITION, *PROBE))


def measure_in(name: str) -> str | None:
    """What a column holds, if its name says that it is a measure other than a ratio."""
    name = squash(name)
    return next((kind for kind, pattern in MEASURES.items() if re.fullmatch(pattern, name)), None)


def names_no_sample(name: str, scale: str) -> bool:
    """Whether a column's name says only what its values are, as log2 and depth do."""
    is_of_reads = scale == "counts" and re.fullmatch(READS, squash(name))
    return bool(is_of_reads or VALUE.fullmatch(squash(name)))


def unit_in(name: str) -> str:
    """bp, kb or mb, as a position column's name says."""
    unit = re.search("kb|(?<!nu)mb", squash(name))
    return unit[0] if unit else "bp"


def suffixed_samples(names: list[str]) -> tuple[dict[str, str], set[str]]:
    """Where each sample has several columns: its log-ratio's column and name, and the rest."""
    samples = {name: match for name in names if (match := DATA_SUFFIX.fullmatch(name))}
    prefixes = {match[1] + match[2] for match in samples.values()}
    siblings = {
        name
        for name in (set(names) - set(samples) if samples else ())
        if any(name[: mark.end()] in prefixes for mark in re.finditer("[_. ]", name))
    }
    return {name: match[1] for name, match in samples.items() if siblings}, siblings


def find_named(names: list[str], given: str | None, usual: list[re.Pattern[str]]) -> list[int]:
    """The columns with the name that was given, or else with the most telling usual name."""
    if given and given in names:
        return [names.index(given)]
    squashed = list(map(squash, names))
    for pattern in patterns(re.escape(squash(given))) if given else usual:
        if hits := [i for i, name in enumerate(squashed) if name and pattern.fullmatch(name)]:
            return hits
    return []
