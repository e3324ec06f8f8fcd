"""What headers and labels say, in any case and several languages. Values settle the rest."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache


@lru_cache(maxsize=20_000)
def words_in(text: str) -> tuple[str, ...]:
    """Lower-case words without accents or numbers: "BroodYear_2" gives "brood" and "year"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-zD])", " ", text[:200])
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", spaced.lower()))
    return tuple(re.findall(r"[^\W\d_]+|[%#]", unicodedata.normalize("NFC", plain)))


@dataclass(frozen=True)
class Words:
    """Whole words, as patterns with spaces between them."""

    patterns: str

    def __or__(self, other: "Words") -> "Words":
        return Words(f"{self.patterns} {other.patterns}")

    def count(self, text: str) -> int:
        return sum(bool(_compiled(self.patterns).fullmatch(word)) for word in words_in(text))

    def within(self, text: str) -> bool:
        return self.count(text) > 0

    def make_up(self, text: str) -> bool:
        """Whether the text says this and no more: “Total count” does, and “Total Creek” not."""
        return self.within(text) and (self | MEASURE | FILLER).count(text) == len(words_in(text))


@lru_cache(maxsize=200)
def _compiled(patterns: str) -> re.Pattern[str]:
    return re.compile("|".join(patterns.split()))


YEAR = Words(
    r"\w*year years yr yyyy season date \w*jahr datum annee an ano anio anno jaar ar aar vuosi rok"
    " ev fecha saison temporada год 年 年度 年份 연도"
)
DATE = Words("date datum fecha")
NOT_THE_YEAR = Words("start end first last begin from to since until uploaded updated modified use")
SITE = Words(
    r"site\w{0,4} (sub)?pop(ulation)?s? popid stream river creek colony location locality station"
    " plot lek island lake watershed waterbody tributary stock herd transect route reach beach"
    " pond patch cu name standort ort gebiet kolonie fluss gewasser lieu colonie riviere nom sitio"
    " lugar localidad poblacion rio colonia nombre local sito locatie lokal\\w* paikka место 地点"
)
IDENTIFIER = Words(r"id \w{1,8}(?<=pop|ite)id code cde key nr")
COUNT = Words(
    r"counts? counted spawners? abundance estimated?s? escapement esc n pairs redds? nests?"
    " nhat many"
    " individuals census anzahl bestand effectifs? comptage abondance conteo recuento abundancia"
    " cantidad contagem conteggio aantal antall? maara liczba численность 数量 個体数"
)
WEAK_COUNT = Words(
    "number num totals? adults? returns? size value index fish birds animals pups males females #"
)
MEASURE = COUNT | WEAK_COUNT
FILLER = Words("of the all per in for and no sites? annual yearly years? yrs? grand overall")
SUMMARY = Words(
    "(sub)?totals? tot totale[sn]? totaux totaal sum summe suma somme gesamt insgesamt all combined"
    " means? average avg median geomean mittel(wert)? moyenne promedio min(imum)? max(imum)? goals?"
    " target forecast statewide rangewide basinwide coastwide nationwide ensemble"
    " итого всего 合計 合计"
)
UNCERTAINTY = Words(r"cv se sd stdev error var variance ci [lu]c[li] lower upper lwr upr")
LIMIT = Words("low high")
# With no counts beside it, “Redds per km” or “High count” is the series itself.
STAND_IN = LIMIT | Words("density per")
EFFORT = Words(
    "sites plots leks colonies streams surveyed surveys? miles? km kilomet(er|re)s? hours? ha"
)
DERIVED = Words("change diff(erence)? growth trend lambda density cumulative confidence limits?")
CONDITIONS = Words("temp(erature)? rain(fall)? precip(itation)? flow discharge sst pdo")
_CLOSING = Words("(sub)?totals? goal target threshold average avg mean geomean")
_QUALIFYING = Words("standard std interval bound cl previous from last")
_OF_EFFORT = Words("days? effort length")
_KIND_OF_COUNT = re.compile("(trend.(count|site|redd)|survey.(count|estimate|index))s?", re.I)
_CODE = re.compile("[A-Z]{2}")
PLACE_OR_ERROR = Words("se lower upper source")
BEARING = Words("ne nw sw north south east west mid middle sinks?")
NOT_A_COUNT = (
    IDENTIFIER
    | UNCERTAINTY
    | Words(
        r"notes? comments? remarks? source observers? method quality flag effort visits?"
        " inspections? surveys days? month week order rank row unnamed temp(erature)? rain(fall)?"
        " weight length depth elevation goal target % percent pct ratio rate rec recruits?"
        " removals broodstock time gmt utc doy accuracy presence"
    )
)
UNIT = MEASURE | Words("units? yr years? text ind kg km ha m")


def describes_counts(label: str) -> bool:
    """Whether a row or column is about the counts, as their error, the effort or a rate is."""
    # “Mile 7” and “Flow 2” are sites.
    if re.fullmatch(r"\D*\d{1,3}", label) or _KIND_OF_COUNT.fullmatch(label):
        return NOT_A_COUNT.make_up(label)
    about = NOT_A_COUNT | DERIVED | DATE
    said = about.within(label) and (about | _QUALIFYING).make_up(label)
    said |= CONDITIONS.make_up(re.sub(r"[(\[].*", "", label))
    effort = EFFORT.within(label) and (EFFORT | DATE | _OF_EFFORT).make_up(label)
    return said or (effort and not is_summary(label) and not any(map(str.isdigit, label)))


def is_place(label: str, labels: Sequence[str]) -> bool:
    """SE is a place when NW is beside it, Lower beside Middle, and SD beside ND and MT."""
    if (PLACE_OR_ERROR | LIMIT).make_up(label) and any(map(BEARING.make_up, labels)):
        return True
    if not _CODE.fullmatch(label) or labels.count(label) != 1:
        return False
    # An error follows the count or total that it belongs to.
    if any((MEASURE | SUMMARY).make_up(each) for each in labels[: labels.index(label)]):
        return False
    return sum(not describes_counts(each) for each in filter(_CODE.fullmatch, labels)) > 1


def is_summary(label: str) -> bool:
    """Whether a row or column is a total, a mean, a goal or the like, by its name."""
    words = words_in(label)
    closes_as_total = bool(words) and _CLOSING.within(words[-1])
    opens_as_total = words[:1] in (("total",), ("subtotal",)) and not SITE.within(label)
    return SUMMARY.make_up(label) or closes_as_total or opens_as_total
