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
})(document.getElementById("days"));
