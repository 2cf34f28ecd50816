"""`gait-phase datasets list`."""


def command() -> None:
    """Show each public data set with its people, size and licence, and whether it is in the data folder."""
    from rich.console import Console
    from rich.table import Column, Table

    from gait_phase_tools.datasets.catalogue import SETS
    from gait_phase_tools.datasets.folder import SETTING, data_folder, is_whole
    from gait_phase_tools.datasets.listing import entries, sources_of

    folder = data_folder()
    figures = (Column(name, justify="right", no_wrap=True) for name in ("Train", "Test", "MB"))
    table = Table(
        Column("Set", no_wrap=True), *figures, Column("Here", no_wrap=True), "Licence", box=None, pad_edge=False
    )
    for name, data_set in SETS.items():
        listed = entries(name)
        splits = [person.split for person in {entry.person for entry in listed}]
        size_mb = sum(source.size_bytes for source in sources_of(listed)) / 1e6
        here = "yes" if is_whole(data_set, folder) else "no"
        table.add_row(
            name, str(splits.count("train")), str(splits.count("test")), f"{size_mb:.0f}", here, data_set.licence
        )
    Console().print(table)
    print("\nTrain and Test count people. MB is the download, which sets of one source share.")
    print(f"The data folder is {folder}; {SETTING} sets it.")
