"""The gait signature: the mean stride in the norm of any accelerometer, and the gait and carrying position it shows.

It looks ahead, so it describes finished bouts and is of no use for control.
"""

from gait_phase_estimator.signature.analysis import find_signatures
from gait_phase_estimator.signature.classifier import Classifier
from gait_phase_estimator.signature.comparison import Comparison, compare
from gait_phase_estimator.signature.parameters import SignatureParameters
from gait_phase_estimator.signature.result import Signature

__all__ = ["Classifier", "Comparison", "Signature", "SignatureParameters", "compare", "find_signatures"]
