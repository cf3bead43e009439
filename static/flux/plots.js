// What the flux charts share. Times are seconds on the station's clock, so they are shown as if they were UTC.
"use strict";

const Plots = {
  DAY: 86400,
  GREEN: "#23603f",
  AMBER: "#d08a12",
  GREY: "#9aa096",

  stamp: (seconds) => new Date(seconds * 1000).toISOString().slice(0, 16).replace("T", " "),
  noon: (day) => Date.parse(`${day}T12:00Z`) / 1000,
  digits: (places) => (_, value) => (value == null ? "—" : value.toFixed(places)),

  axis: (more) => ({
    stroke: "#59635c",
    size: 42,
    grid: { stroke: "#eeede6", width: 1 },
    ticks: { show: false },
    values: (_, ticks) => ticks.map((tick) => String(+tick.toFixed(3))),
    ...more,
  }),

  timeAxis: () =>
    Plots.axis({
      size: 30,
      space: 72,
      values: (_, ticks, _axis, _space, step) => {
        const part = step >= 28 * Plots.DAY ? [0, 7] : step >= Plots.DAY ? [5, 10] : [5, 16];
        return ticks.map((tick) => Plots.stamp(tick).slice(...part));
      },
    }),

  timeSeries: (label, length) => ({
    label,
    value: (_, time) => (time == null ? "—" : Plots.stamp(time).slice(0, length)),
  }),

  // A chart as wide as its element, now and after the window changes.
  draw(element, options, data) {
    const plot = new uPlot(
      {
        width: element.clientWidth,
        height: 220,
        tzDate: (seconds) => uPlot.tzDate(new Date(seconds * 1000), "Etc/UTC"),
        axes: [Plots.timeAxis(), Plots.axis()],
        ...options,
      },
      data,
      element,
    );
    new ResizeObserver(() => {
      if (element.clientWidth !== plot.width) plot.setSize({ width: element.clientWidth, height: plot.height });
    }).observe(element);
    return plot;
  },

  async fetch(url) {
    const reply = await fetch(url);
    if (!reply.ok) throw new Error(reply.statusText);
    return reply.json();
  },
};
