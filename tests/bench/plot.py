"""The work-precision plot: time against the error reached, a panel for each problem."""

from matplotlib.figure import Figure

STYLES = {"Cuspon": ("#0b62a4", "o"), "Fourier": ("#c2571a", "s")}


def draw(lines, path):
    figure = Figure(figsize=(3.4 * len(lines), 3.3))
    [panels] = figure.subplots(1, len(lines), sharey=True, squeeze=False)
    for panel, line in zip(panels, lines):
        for side, points in line.curves.items():
            colour, marker = STYLES[side]
            panel.loglog(*zip(*points), marker=marker, color=colour, markersize=4, label=side)
        panel.set_title(line.name.partition(" to ")[0].capitalize(), fontsize=11)
        panel.set_xlabel("error against the PDE")
        panel.invert_xaxis()
        panel.grid(alpha=0.3)
    panels[0].set_ylabel("seconds")
    panels[-1].legend(frameon=False)
    figure.tight_layout()
    figure.savefig(path, dpi=110, metadata={"Software": None})
