"""Every method, in the order in which results are shown."""

from slugcli.errors import InputError, quoted
from slugcli.methods.method import Method
from slugcli.methods.oscillator import BUTLER, SPRINGER_GELHAR
from slugcli.methods.storage import BUTLER_ZHAN, COOPER, KGS, KGS_INERTIAL, KIPP
from slugcli.methods.straight_line import BOUWER_RICE, HVORSLEV
from slugcli.methods.van_der_kamp import VAN_DER_KAMP

METHODS = {
    method.name: method
    for method in (
        VAN_DER_KAMP,
        BOUWER_RICE,
        HVORSLEV,
        COOPER,
        SPRINGER_GELHAR,
        BUTLER,
        KIPP,
        KGS,
        BUTLER_ZHAN,
        KGS_INERTIAL,
    )
}


def method_named(name: str, place: str = "--method") -> Method:
    key = "-".join(name.lower().replace("_", " ").split())
    if key not in METHODS:
        raise InputError(f"{place}: {quoted(name)} is not a method. Choose from {', '.join(METHODS)}.")
    return METHODS[key]
