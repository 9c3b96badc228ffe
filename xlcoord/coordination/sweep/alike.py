"""With definite times only, faults for which the same stages pick up play out alike, and one of each will do."""

from dataclasses import replace

import numpy as np

from xlcoord.coordination.sweep.arrays import by_run, starts_of
from xlcoord.coordination.sweep.trial import Trial
from xlcoord.network.model import Flags, Indices

_WORTH_THINNING = 40  # faults


def condensed(trial: Trial) -> Trial:
    """The first fault of each pattern, which then stands for the others."""
    if not _is_definite(trial):
        return trial
    flags = np.concatenate([_by_fault(trial.measured.picked), _by_fault(_heading(trial)), _duties(trial)], axis=1)
    patterns = np.ascontiguousarray(np.packbits(flags, axis=1))
    _, firsts, own = np.unique(patterns.view(f"V{patterns.shape[1]}")[:, 0], return_index=True, return_inverse=True)
    kept = np.sort(firsts)
    return replace(trial.take(kept), whole=(trial.faults, np.searchsorted(kept, firsts)[own]))


def thinned(trial: Trial) -> Trial:
    """A margin rests on the primaries and one other breaker, and a race on two breakers in one state. So a fault is
    needed only if it is the first to give those a pattern, whatever the rest do."""
    watch, count = trial.watch, len(trial.faults.share)
    if not (_is_definite(trial) and watch.others and count > _WORTH_THINNING):
        return trial.take(np.arange(count)) if trial.whole else trial
    # A pattern is known by the sum of a 64-bit number for each of its flags.
    numbers = np.random.default_rng(0).bit_generator.random_raw

    def summed(flags: Flags, starts: Indices) -> Indices:
        return np.add.reduceat(flags * numbers((len(flags), 1, flags.shape[2])).view(np.int64), starts, axis=2)

    sites = watch.columns.tolist()
    breaker_of = np.repeat(np.arange(len(starts := starts_of(sites))), np.diff([*starts, len(sites)]))
    patterns = summed(trial.measured.picked, trial.bank.starts[starts]) + summed(_heading(trial), starts)  # [S, F, B]
    first, chains, whole = len(watch.breaker_starts), watch.chains, patterns.sum(axis=0)
    primaries = whole[:, :first].sum(axis=1) + summed(_duties(trial)[None], starts[:1])[0, :, 0]
    far, near = (
        patterns[watch.alone[chains.primary], :, breaker_of[watch.primary_count + each]].T
        for each in (chains.far, chains.near)
    )
    is_race = (far != 0) & (near != 0) & (trial.faults.ohm <= watch.fault_ohm)[:, None]
    resistive = (trial.faults.ohm > 0)[:, None]
    margins = primaries[:, None] + whole[:, first:]
    return trial.take(
        np.union1d(
            np.unique(margins, return_index=True)[1] // margins.shape[1],
            np.nonzero(is_race)[0][np.unique((far + near + resistive)[is_race], return_index=True)[1]],
        )
    )


def _is_definite(trial: Trial) -> bool:
    """And every state that a fault may come to has been measured."""
    return not trial.measured.amperes.size and trial.watch.has_every_state


def _heading(trial: Trial) -> Flags:
    """[S, F, G] Which way the current flows, for those that operate."""
    return np.asarray(trial.measured.forward & by_run(np.logical_or, trial.measured.picked, trial.bank.starts))


def _duties(trial: Trial) -> Flags:
    """[F, ...] All else that timing reads of a fault."""
    measured, ohm = trial.measured, trial.faults.ohm[:, None]
    fed = map(_by_fault, (measured.fed, measured.sourced, measured.strong, measured.sole))
    return np.concatenate([*fed, ohm > 0, ohm > trial.watch.fault_ohm], axis=1)


def _by_fault(flags: Flags) -> Flags:
    return flags.transpose(1, 0, 2).reshape(flags.shape[1], -1)
