"""gait-phase train rsvm"""

from gait_phase_tools.cli import train_options as shared


def command(recordings: shared.SourcesArgument, out: shared.ModelOption, seed: shared.SeedOption = 0) -> None:
    """The default shoe detector, on labels from the offline labeller."""
    from gait_phase_estimator.model_files import write_model
    from gait_phase_tools.training.rsvm import fit_rsvm

    tracks = shared.read_tracks(recordings, "shoe", out)
    model = fit_rsvm(tracks, seed, shared.progress)
    record = shared.provenance(shared.command_line("rsvm", recordings, f"--seed={seed}"), seed, tracks)
    write_model(out, "rsvm", record | vars(model))
    print(f"wrote {out}: {len(model.centres)} kernel centres")
