// A station's daily totals, over all its years.
"use strict";

(async (element) => {
  if (!element) return;
  const { days } = await Plots.fetch(element.dataset.url);
  const bars = { paths: uPlot.paths.bars({ size: [1] }), width: 0, points: { show: false } };
  Plots.draw(
    element,
    {
      series: [
        Plots.timeSeries(element.dataset.time, 10),
        { label: `${element.dataset.label} (g C/m²)`, fill: Plots.GREEN, value: Plots.digits(2), ...bars },
      ],
    },
    [days.map(([day]) => Plots.noon(day)), days.map(([, total]) => total)],
  );
  if (document.getElementById("years")) compare(document.getElementById("years"));

  // Each year's running total, on the calendar of one leap year.
  function compare(target) {
    const first = Plots.noon("2000-01-01");
    const years = new Map();
    for (const [day, total] of days) {
      const name = day.slice(0, 4);
      if (!years.has(name)) years.set(name, { sum: 0, count: 0, totals: Array(366).fill(null) });
      if (total == null) continue;
      const year = years.get(name);
      year.sum += total;
      year.count += 1;
      year.totals[(Plots.noon(`2000${day.slice(4)}`) - first) / Plots.DAY] = year.sum;
    }
    const colours = [Plots.GREEN, Plots.AMBER, "#3b6fb0", "#8a5aa8", "#a3261f", "#2a9d9a", "#6aa84f", "#59635c"];
    const lines = [...years].reverse().map(([label, { count, totals }], at) => {
      const length = new Date(Date.UTC(label, 1, 29)).getUTCMonth() === 1 ? 366 : 365;
      if (length === 365 && totals[60] != null) totals[59] = totals[58];
      const dash = count < length ? [6, 4] : undefined;
      return [{ label, stroke: colours[at % colours.length], width: 2, dash, value: Plots.digits(1) }, totals];
    });
    const date = (time) => (time == null ? "—" : Plots.stamp(time).slice(5, 10));
    Plots.draw(
      target,
      {
        height: 260,
        axes: [Plots.axis({ size: 30, space: 56, values: (_, ticks) => ticks.map(date) }), Plots.axis()],
        series: [{ label: element.dataset.time, value: (_, time) => date(time) }, ...lines.map(([line]) => line)],
      },
      [Array.from({ length: 366 }, (_, at) => first + at * Plots.DAY), ...lines.map(([, totals]) => totals)],
    );
  }
})(document.getElementById("days"));
