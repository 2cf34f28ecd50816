"""gait-phase train rsvm-paper"""

from gait_phase_tools.cli import train_options as shared


def command(recordings: shared.SourcesArgument, out: shared.ModelOption, seed: shared.SeedOption = 0) -> None:
    """The shoe detector as its paper reduces it, for comparison."""
    from gait_phase_estimator.model_files import write_model
    from gait_phase_tools.training.rsvm_paper import fit_paper_model, full_rate_tracks

    tracks = full_rate_tracks(shared.read_tracks(recordings, "shoe", out))
    model = fit_paper_model(tracks, seed)
    line = shared.command_line("rsvm-paper", recordings, f"--seed={seed}")
    write_model(out, "rsvm-paper", shared.provenance(line, seed, tracks) | vars(model))
    print(f"wrote {out}: {len(model.centres)} support vectors")
