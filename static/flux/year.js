// The charts of one station-year.
"use strict";

(() => {
  const byId = (id) => document.getElementById(id);
  if (!byId("chart-data")) return;
  const page = JSON.parse(byId("chart-data").textContent);
  const { words } = page;

  function records() {
    // One square per record: quicker than circles, and no line bridges a gap.
    const squares = (plot, index, from, to) => {
      const path = new Path2D();
      const size = (to - from > 2000 ? 1.4 : 3) * devicePixelRatio;
      for (let at = from; at <= to; at++) {
        const value = plot.data[index][at];
        if (value == null) continue;
        const [x, y] = [plot.valToPos(plot.data[0][at], "x", true), plot.valToPos(value, "y", true)];
        path.rect(x - size / 2, y - size / 2, size, size);
      }
      const clip = new Path2D();
      clip.rect(plot.bbox.left, plot.bbox.top, plot.bbox.width, plot.bbox.height);
      return { fill: path, stroke: null, clip };
    };
    const dots = (label, fill, more) => ({
      label, fill, width: 0, paths: squares, points: { show: false }, value: Plots.digits(2), ...more,
    });
    const plot = Plots.draw(
      byId("series"),
      {
        height: 300,
        series: [
          Plots.timeSeries(words.time, 16),
          dots(words.removed, Plots.GREY, { auto: false }), // spikes must not set the scale
          dots(words.filled, Plots.AMBER),
          dots(words.measured, Plots.GREEN),
        ],
        hooks: { setScale: [offerForExclusion] },
      },
      [[], [], [], []],
    );
    for (const button of document.querySelectorAll("[data-zoom], [data-move]")) {
      button.addEventListener("click", () => {
        const [{ min, max }, times] = [plot.scales.x, plot.data[0]];
        const span = Math.min(Math.max((max - min) * (button.dataset.zoom ?? 1), Plots.DAY / 2), times[times.length - 1] - times[0]);
        const wanted = (min + max - span) / 2 + span * (button.dataset.move ?? 0);
        const from = Math.max(times[0], Math.min(wanted, times[times.length - 1] - span));
        plot.setScale("x", { min: from, max: from + span });
      });
    }
    return plot;
  }

  // Until the supervisor types a time, the exclusion form follows the zoom.
  let typed = false;
  byId("exclude")?.addEventListener("input", ({ target }) => (typed ||= target.type === "datetime-local"));
  function offerForExclusion({ scales: { x }, data: [times] }, key) {
    const form = byId("exclude");
    if (!form || typed || key !== "x" || times.length < 2) return;
    const step = times[1] - times[0];
    const zoomed = x.min > times[0] || x.max < times[times.length - 1];
    form.elements.start.value = zoomed ? Plots.stamp(Math.round(x.min / step) * step) : "";
    form.elements.end.value = zoomed ? Plots.stamp(Math.round(x.max / step) * step) : "";
  }

  function cumulative() {
    let sum = 0;
    const totals = page.days.map(([, total]) => (total == null ? null : (sum += total)));
    const line = { label: words.total, stroke: Plots.GREEN, fill: `${Plots.GREEN}18`, width: 2, value: Plots.digits(1) };
    const times = page.days.map(([day]) => Plots.noon(day));
    Plots.draw(byId("cumulative"), { series: [Plots.timeSeries(words.time, 10), line] }, [times, totals]);
  }

  function gross() {
    const line = (label, stroke) => ({ label, stroke, width: 1.5, value: Plots.digits(2) });
    Plots.draw(
      byId("gross"),
      { series: [Plots.timeSeries(words.time, 10), line(words.gpp, Plots.GREEN), line(words.reco, "#a6500f")] },
      [page.gross.map(([day]) => Plots.noon(day)), page.gross.map((day) => day[1]), page.gross.map((day) => day[2])],
    );
  }

  function coverage() {
    const { months } = page;
    // Each bar is drawn from 0 over the one before; the legend gives its own part, from shares rounded down as in the table.
    const bar = (label, fill, part) => ({
      label, fill, width: 0, paths: uPlot.paths.bars({ size: [0.7, 48] }), points: { show: false },
      value: (_plot, _value, _index, at) => (at == null ? "—" : part(months[at].slice(1).map((share) => Math.floor(1000 * share) / 10)).toFixed(1)),
    });
    Plots.draw(
      byId("coverage"),
      {
        cursor: { drag: { x: false }, points: { show: false } },
        scales: { x: { time: false, range: [-0.6, months.length - 0.4] }, y: { range: [0, 100] } },
        axes: [
          Plots.axis({ size: 30, grid: { show: false }, splits: () => [...months.keys()], values: () => months.map(([name]) => name.slice(5)) }),
          Plots.axis(),
        ],
        series: [
          { label: words.time, value: (_, at) => months[at]?.[0] ?? "—" },
          bar(words.unfilled, "#e4e3db", ([, covered]) => 100 - covered),
          bar(words.filled, Plots.AMBER, ([measured, covered]) => covered - measured),
          bar(words.measured, Plots.GREEN, ([measured]) => measured),
        ],
      },
      [[...months.keys()], months.map(() => 100), months.map((m) => 100 * m[2]), months.map((m) => 100 * m[1])],
    );
  }

  function frictionVelocity() {
    const colours = ["#3b6fb0", "#6aa84f", Plots.GREEN, Plots.AMBER, "#8a5aa8"];
    const threshold = ({ ctx, bbox, valToPos }) => {
      const x = (speed) => valToPos(speed, "x", true);
      ctx.save();
      if (page.percentiles) {
        const [low, , high] = page.percentiles.map(x);
        ctx.fillStyle = "#a3261f1c";
        ctx.fillRect(low, bbox.top, high - low, bbox.height);
      }
      if (page.threshold) {
        Object.assign(ctx, { strokeStyle: "#a3261f", lineWidth: 1.5 * devicePixelRatio }).setLineDash([6, 5]);
        ctx.beginPath();
        ctx.moveTo(x(page.threshold), bbox.top);
        ctx.lineTo(x(page.threshold), bbox.top + bbox.height);
        ctx.stroke();
      }
      ctx.restore();
    };
    const caption = (label) => ({ label, labelSize: 18, labelFont: "12px sans-serif" });
    Plots.draw(
      byId("ustar"),
      {
        legend: { live: false },
        scales: { x: { time: false } },
        axes: [Plots.axis({ size: 28, ...caption("u* (m/s)") }), Plots.axis({ size: 36, ...caption("µmol m⁻² s⁻¹") })],
        series: [
          {},
          ...page.seasons.map(({ name }, at) => ({
            label: name, stroke: colours[at % colours.length], width: 1.5, spanGaps: true, points: { show: true, size: 4 },
          })),
        ],
        hooks: { drawAxes: [threshold] },
      },
      uPlot.join(page.seasons.map((season) => [season.ustar_m_s, season.nee_umol])),
    );
  }

  const series = records();
  const fingerprint = new Fingerprint(byId("fingerprint"));
  let shown;

  function showFingerprint() {
    const limit = fingerprint.show(shown, byId("measured-only").checked);
    byId("ramp-low").textContent = `−${limit}`;
    byId("ramp-high").textContent = `+${limit} µmol m⁻² s⁻¹`;
  }

  async function load() {
    const chamber = byId("chamber")?.value;
    try {
      shown = await Plots.fetch(chamber == null ? page.url : `${page.url}?${new URLSearchParams({ chamber })}`);
    } catch {
      byId("series").textContent = words.failed;
      return;
    }
    if (chamber !== byId("chamber")?.value) return; // another has been chosen meanwhile
    const { start, step, nee, quality, removed } = shown;
    const where = (test) => nee.map((value, at) => (test(quality[at]) ? value : null));
    series.setData([nee.map((_, at) => start + at * step), removed, where((q) => q > 0), where((q) => q === 0)]);
    showFingerprint();
    byId("series").dataset.records = nee.length;
  }

  byId("chamber")?.addEventListener("change", load);
  byId("measured-only").addEventListener("change", () => shown && showFingerprint());
  load();
  cumulative();
  coverage();
  if (byId("gross")) gross();
  if (byId("ustar")) frictionVelocity();
})();
