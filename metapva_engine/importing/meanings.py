"""What a header or a label says is counted or measured: a species, a stage, a method, a driver."""

import re
from collections.abc import Sequence

from metapva_engine.importing import words
from metapva_engine.importing.words import Words, words_in

# Matched against a header's words run together. The earlier forms name a species more surely.
_SPECIES_HEADERS = (
    "(accepted)?(sci(entific)?|latin)name|binomial|genusspecies|nom(scientifique|latin)"
    "|nombrecientifico",
    "(bird|fish|target)?(species|taxon|taxa|spp?)(common)?(name)?|especes?|especies?|soort|laji"
    "|(vogel|tier)?art(name|namn)?",
    "(common|com|english|vernacular)name|nomvernaculaire|nombrecomun",
    "(species|taxon|spp?|spec)(id|code|cd|key|no|number|num)|aou(code|number)?|alphacode"
    "|euring(code)?|birdcode|tsn",
)
_LATIN_NAME = re.compile(r"[A-Z][a-z]+(us|a|um|is|es|as|ix|ax|on|o|er)[ _][a-z]{2,}(us|a|um|is|i)")

SEXES = Words("(fe)?males? m f sex(es)? unknown unk unsexed u indeterminate undetermined")
STRUCTURES = Words("nests? pairs? redds? territor(y|ies) burrows? eggs? dens? packs? aon aot")
YOUNG = Words(
    "chicks? pups? cal(f|ves) fawns? lambs? cubs? juv(enile)?s? young fledg(ed|e?lings?) fry parr"
    " smolts? yoy larvae? nestlings? hatchlings? seedlings?"
)
GROWN = Words(
    "(sub)?adults? (young|old)adults? (fe)?males? cows? bulls? bucks? does ewes? rams? spikes?"
    " yearlings? jacks? immatures? unclassified"
)
STAGES = STRUCTURES | YOUNG | GROWN
# What a count may be a count of.
THINGS = STAGES | Words("individuals? ind birds? animals? fish spawners? breeders? carcasses")
RATES = Words("per density densities cpue lpue index indices indexes biomass kg tonnes")
INDEX = Words("[cln]pue index indices indexes indice")
METHODS = Words(
    "aerial air ground boat vessel drone uav satellite photo camera acoustic sonar genotypes?"
    " genetics? dna recapture resight cmr mr distance spotlight pellets? tracks? snorkel weir"
    " trawl longline gillnet seine electrofishing angler model(l?ed)? observed estimated min(imum)?"
    " max(imum)? mna raw corrected adjusted expanded method visit survey round replicate"
)
# Creeks and ridges are named after these, so alone they do not show that a column is a species.
_NAMESAKES = Words(
    "bear elk fox wolf deer moose owl eagle beaver otter trout salmon crane swan goose duck buffalo"
    " bison antelope badger coyote cougar lion tiger hawk falcon heron gull seal whale turtle sheep"
    " goat caribou lynx rabbit hare marten mink pike bass grouse raven crow pelican osprey zebra"
)
_ANIMALS = Words(
    f"({'|'.join(_NAMESAKES.patterns.split())})e?s wolves geese mice coho chinook chum sockeye"
    " steelhead kokanee cod haddock herring (mallard|teal|wigeon|pintail|gadwall|scaup|eider|plover"
    "|tern|egret|ibis|stork|cormorant|puffin|guillemot|razorbill|kittiwake|fulmar|gannet|penguin"
    "|adelie|gentoo|chinstrap|lapwing|curlew|dunlin|redshank|godwit|oystercatcher|sparrow|warbler"
    "|finch|lark|skylark|thrush|wren|vole|lemming|shrew|bat|frog|toad|newt|wildebeest|impala|kudu"
    "|giraffe|elephant|gazelle|warthog|hyena|leopard|cheetah|dolphin|porpoise|predator|manatee"
    "|shoveler|pochard|shelduck|merganser|grebe|loon|coot|knot|sanderling|turnstone|shag|skua|petrel"
    "|shearwater|albatross|murre|auklet|kestrel|vulture|pheasant|partridge|quail|turkey|boar"
    "|pronghorn|bighorn|muskox|rhino|eland|walleye|perch|sturgeon|lamprey|eel)(e?s)? prey"
    # The banding codes of the birds that are most often counted.
    " mall gadw amwi nopi nsho agwt bwte cang wodu canv lesc rndu abdu greg sneg gbhe whib wost"
    " bcnh trhe lbhe caeg dcco herg gbbg rbgu lagu amoy pipl comu blki amro bcch noca sosp rwbl"
)
_MEASURED = Words(
    "rates? ratios? percent(age)? pct % prop(ortion)? frac(tion)? survival mortality recruitment"
    " productivity fecundity temp(erature)?s? precip(itation)? rainfall snowfall snowpack"
    " depth salinity humidity discharge cfs cms nao pdo enso soi oni npgo amo sst ndvi swe cm mm"
    " inches degrees? celsius latitude longitude elevation altitude anomaly severity gmt utc"
    " duration coverage"
)
_ACTIVITY = Words(
    "hunters visitors anglers volunteers licen[cs]es permits boats deaths births killed mortalities"
    " roadkills? released stocked collared tagged banded ringed objective quota checked monitored"
)
_PER_HEAD = re.compile(
    r"(\bper|[/:]) ?(100|pair|nest|female|cow|doe|ewe|adult|spawner|brood)s?\b|\w success\b"
    r"|(?i:(breeding|nest(ing)?|hatch(ing)?|fledging) success|(per|[/:]) ?(pair|nest|cow|ewe)s?$)"
)
_VISIT = re.compile(
    r"(visit|count|survey|round|rep(licate)?|flight|week) ?[._#]?\d\d?"
    r"|(1st|2nd|3rd|first|second|third|early|late|spring|summer|autumn|fall|winter)[ ._]"
    r"(visit|count|survey)"
    r"|jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?"
    r"|oct(ober)?|nov(ember)?|dec(ember)?",
    re.IGNORECASE,
)
_WEATHER = Words("snow rain ice wind water flow weather climate drought cloud tide age time")
_OF_WEATHER = Words(
    "winter spring summer autumn fall mean avg max min peak cover level speed extent sea days?"
    " height c f m ft start end local"
)
_PLACES = words.SITE | Words(
    "hill bay point cape rock reef marsh valley ridge park reserve springs? fork brook cr r is"
)


def species_rank(name: str) -> int | None:
    """0 for the header that names a species most surely. None for one that names none."""
    squashed = "".join(words_in(name))
    return next(
        (n for n, form in enumerate(_SPECIES_HEADERS) if re.fullmatch(form, squashed)), None
    )


def is_latin_name(text: str) -> bool:
    return bool(_LATIN_NAME.fullmatch(text)) and not _PLACES.within(text)


def is_animal(name: str) -> bool:
    return is_latin_name(name) or ((_ANIMALS | _NAMESAKES).within(name) and not is_placed(name))


def is_surely_animal(name: str) -> bool:
    """“Wolves” and “wolf” are, but “Wolf” may be a creek."""
    return is_animal(name) and (is_latin_name(name) or _ANIMALS.within(name) or name.islower())


def animals_in(name: str) -> frozenset[str]:
    if is_latin_name(name):
        return frozenset([name])
    return frozenset(filter(is_animal, words_in(name)) if is_animal(name) else ())


def are_species(names: Sequence[str]) -> bool:
    """Whether most of these name animals, and not all the same one."""
    animals = list(filter(None, map(animals_in, names)))
    sure = any(map(is_surely_animal, names))
    return sure and 2 * len(animals) >= max(len(names), 3) and not frozenset.intersection(*animals)


def are_visits(names: Sequence[str]) -> bool:
    return len(names) > 1 and all(map(_VISIT.fullmatch, names))


def is_placed(name: str) -> bool:
    return _PLACES.within(name)


def is_measurement(name: str) -> bool:
    """Whether a header is that of a rate, a share or the conditions, which are never counts."""
    if re.fullmatch(r"[A-Za-z]+ ?\d{1,3}|[A-Z]{2}", name):
        return False
    name = re.sub(r"\d\d ?% ?(C[IL]|conf\w*)", "", name)
    if (
        (_MEASURED | _ACTIVITY).within(name)
        or _PER_HEAD.search(name)
        or re.search(r"°|\d ?= ?\w|[A-Z]:[A-Z]\b", name)
    ):
        # “Rate River” is a place, and “River temperature” is not.
        return not _PLACES.within(" ".join(words_in(name)[-1:]))
    return _WEATHER.within(name) and (_WEATHER | _OF_WEATHER).make_up(name)


def is_plain_count(name: str) -> bool:
    """Headed “Count” or “Total population”, which says neither where nor what."""
    plain = Words("counts? totals? abundance estimate population pop size census number n nhat")
    known = (plain | words.FILLER | Words("est estimated")).count(name) == len(words_in(name))
    return known and plain.within(name) and not re.search(r"\d|site", name, re.IGNORECASE)


def stage_of(name: str) -> str | None:
    """Which of the things that must not be added together a label names."""
    for stage, known in (("structures", STRUCTURES), ("young", YOUNG), ("grown", GROWN)):
        if known.within(name) and not is_placed(name):
            return stage
    return None
