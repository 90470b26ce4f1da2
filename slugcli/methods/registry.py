"""Every method for slug tests."""

from slugcli.methods.oscillator import BUTLER, SPRINGER_GELHAR
from slugcli.methods.storage import BUTLER_ZHAN, COOPER, KGS, KGS_INERTIAL, KIPP
from slugcli.methods.straight_line import BOUWER_RICE, HVORSLEV
from slugcli.methods.van_der_kamp import VAN_DER_KAMP
from slugcli.registry import Registry

METHODS = Registry(
    "method",
    (VAN_DER_KAMP, BOUWER_RICE, HVORSLEV, COOPER, SPRINGER_GELHAR, BUTLER, KIPP, KGS, BUTLER_ZHAN, KGS_INERTIAL),
)
