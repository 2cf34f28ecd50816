"""Each openly licensed set, with its credit and licence."""

from collections.abc import Sequence
from dataclasses import dataclass

from gait_phase_common.errors import InputError

DATA, DAILY_LIFE = COLLECTIONS = ("data", "daily_life")
# In daily_life/ where we have them. Their authors grant no licence, so they are only checked on and never fetched.
UNLICENSED = ("hugadb", "sfu", "bench")


@dataclass(frozen=True)
class DataSet:
    """`converter` is a function in converters/, as `module.function`. `reference` says where its events come from."""

    name: str
    collection: str
    converter: str
    credit: str
    licence: str
    reference: str = "none"
    side_known: bool = True


_REPORTED_CC_BY = "CC BY 4.0, as others report it"
_AGORA = (
    "Sánchez Manchola, Pinto Bernal, Múnera and Cifuentes, Sensors 19:2988 (2019)",
    "BSD, stated only in its package.xml",
)
_DSADS = ("Barshan and Altun, doi 10.24432/C5C59F", _REPORTED_CC_BY)
_GROUVEL = ("Grouvel, Carcreff, Moissenet and Armand, Sci Data 10:180 (2023)", _REPORTED_CC_BY)
_MOTIONSENSE = ("Malekzadeh, Clegg, Cavallaro and Haddadi (2019)", "MIT")
_MOVINGREALITY = ("Ensink, Hofstad, Theunissen and Keijsers, Sensors 24:710 (2024)", "MIT")
_RYU = ("Ryu and Hur, IEEE TNSRE (2026)", "CC BY 4.0, stated in the author's later repository")
_STANFORD = ("O'Day, Lee, Seagers et al., JNER 19:20 (2022)", "BSD-3-Clause")
_VIRTUAL = "motion capture (signals are virtual, from the same markers)"

# An index lists the sets in this order, in which the shipped models were shown them.
SETS = {
    one.name: one
    for one in (
        DataSet("agora", DATA, "agora.convert", *_AGORA, "foot switches", side_known=False),
        DataSet("gaitmap", DATA, "gaitmap.convert", "MaD Lab, FAU Erlangen", "MIT", "motion capture"),
        DataSet("movingreality", DATA, "movingreality.convert", *_MOVINGREALITY),
        DataSet("grouvel_long", DATA, "grouvel_long.convert", *_GROUVEL),
        DataSet("grouvel_insole", DATA, "grouvel.insoles", *_GROUVEL, "pressure insole"),
        DataSet("grouvel_instep", DATA, "grouvel.strapped", *_GROUVEL, "pressure insole"),
        DataSet("cetin", DATA, "cetin.convert", "Çetin and Köroğlu (2026)", "MIT", side_known=False),
        DataSet("fuzzylabs", DATA, "fuzzylabs.convert", "Fuzzy Labs", "Apache-2.0", side_known=False),
        DataSet("qmt", DATA, "qmt.convert", "Bo Yang, TU Berlin", "MIT"),
        DataSet("xio", DATA, "xio.convert", "x-io Technologies", "MIT", side_known=False),
        DataSet("stanford", DATA, "stanford.convert", *_STANFORD),
        DataSet("ryu", DATA, "ryu.convert", *_RYU, "foot switches"),
        DataSet("aries", DATA, "aries.convert", "TUM Aries Lab", "MIT", "lower-leg gyro (model-labelled)"),
        DataSet("oxford", DATA, "oxford.convert", "Salvi, Brynes and colleagues", "CC BY 4.0"),
        DataSet("dsads", DATA, "dsads.convert", *_DSADS),
        DataSet("motionsense", DATA, "motionsense.convert", *_MOTIONSENSE),
        DataSet("movingreality_shank", DAILY_LIFE, "movingreality.convert", *_MOVINGREALITY),
        DataSet("stanford_shank", DAILY_LIFE, "stanford.convert", *_STANFORD),
        DataSet("grouvel_shank", DAILY_LIFE, "grouvel.strapped", *_GROUVEL, "pressure insole"),
        DataSet("grouvel_virtual", DAILY_LIFE, "grouvel_virtual.convert", *_GROUVEL, _VIRTUAL),
        DataSet("dsads_thigh", DAILY_LIFE, "dsads.convert", *_DSADS),
    )
}


def named(names: Sequence[str]) -> list[DataSet]:
    for name in names:
        if name in UNLICENSED:
            raise InputError(f"{name}: has no open licence, so it cannot be fetched")
        if name not in SETS:
            raise InputError(f"{name}: no such data set; choose from {', '.join(SETS)}")
    return [SETS[name] for name in dict.fromkeys(names)]
