"""From readings to signatures."""

import numpy as np
from scipy.special import stdtrit

from gait_phase_common.samples import ImuSeries
from gait_phase_estimator.signature.bouts import SteadyBout, find_bouts
from gait_phase_estimator.signature.classifier import Classifier
from gait_phase_estimator.signature.features import features
from gait_phase_estimator.signature.fourier import fit_series
from gait_phase_estimator.signature.parameters import SignatureParameters
from gait_phase_estimator.signature.result import Signature
from gait_phase_estimator.signature.tuning import cycles_between, variance


def find_signatures(
    series: ImuSeries, parameters: SignatureParameters | None = None, classifier: Classifier | None = None
) -> list[Signature]:
    """A signature for each bout, in order of time. The gyro only finds turns, and may be NaN."""
    parameters = parameters or SignatureParameters()
    classifier = classifier or Classifier.load()
    return [signature_of(bout, parameters, classifier) for bout in find_bouts(series, parameters)]


def signature_of(bout: SteadyBout, parameters: SignatureParameters, classifier: Classifier) -> Signature:
    cycles = cycles_between(bout.motion.norm, bout.tuned)
    mean, count = cycles.mean(axis=0), len(cycles)
    fourier_a, fourier_b = fit_series(mean, variance(cycles), parameters.criterion)
    rows = features(bout)
    gait_mode, gait_confidence = classifier.gait_mode(rows, parameters.min_gait_confidence)
    device_mode, device_confidence = classifier.device.decide(rows, parameters.min_device_confidence)
    return Signature(
        cycle_times_s=bout.seconds(bout.tuned),
        initial_cycle_times_s=bout.seconds(bout.initial),
        signature_mps2=mean,
        confidence_band_mps2=stdtrit(count - 1, 0.975) * cycles.std(axis=0, ddof=1) / np.sqrt(count),
        fourier_a_mps2=fourier_a,
        fourier_b_mps2=fourier_b,
        initial_variance_m2ps4=variance(cycles_between(bout.motion.norm, bout.initial)),
        tuned_variance_m2ps4=variance(cycles),
        gait_mode=gait_mode,
        gait_mode_confidence=gait_confidence,
        device_mode=device_mode,
        device_mode_confidence=device_confidence,
    )
