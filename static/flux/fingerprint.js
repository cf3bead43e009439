// Every record as one cell: the day along, the hour up, uptake green and release brown.
"use strict";

class Fingerprint {
  static NEUTRAL = [244, 240, 220];
  static UPTAKE = [15, 90, 55];
  static RELEASE = [166, 80, 15];

  constructor(element) {
    this.image = document.createElement("canvas");
    this.plot = Plots.draw(
      element,
      {
        height: 235,
        legend: { show: false },
        cursor: { show: false },
        scales: { y: { range: [0, 24] } },
        axes: [Plots.timeAxis(), Plots.axis({ splits: () => [0, 6, 12, 18, 24], values: (_, h) => h.map((v) => `${v}h`) })],
        series: [{}, { paths: () => null, points: { show: false } }],
        hooks: { draw: [(plot) => this.paint(plot)] },
      },
      [[], []],
    );
  }

  paint({ ctx, bbox }) {
    ctx.save();
    ctx.imageSmoothingEnabled = false;
    ctx.drawImage(this.image, bbox.left, bbox.top, bbox.width, bbox.height);
    ctx.restore();
  }

  // Returns the flux at which the colours are strongest.
  show({ start, step, nee, quality }, measuredOnly) {
    const sizes = nee.filter((value) => value != null).map(Math.abs).sort((a, b) => a - b);
    const limit = Number((sizes[Math.floor(sizes.length * 0.98)] || 1).toPrecision(2));
    const first = Math.floor(start / Plots.DAY);
    const width = Math.floor((start + (nee.length - 1) * step) / Plots.DAY) - first + 1;
    const height = Plots.DAY / step;
    const pixels = new ImageData(width, height);
    nee.forEach((value, at) => {
      if (value == null || (measuredOnly && quality[at] !== 0)) return;
      const time = start + at * step;
      const day = Math.floor(time / Plots.DAY);
      const row = height - 1 - Math.floor((time - day * Plots.DAY) / step);
      const share = Math.min(Math.abs(value) / limit, 1);
      const end = value < 0 ? Fingerprint.UPTAKE : Fingerprint.RELEASE;
      const colour = Fingerprint.NEUTRAL.map((level, channel) => level + share * (end[channel] - level));
      pixels.data.set([...colour, 255], 4 * (row * width + day - first));
    });
    Object.assign(this.image, { width, height }).getContext("2d").putImageData(pixels, 0, 0);
    this.plot.setData([[first * Plots.DAY, (first + width) * Plots.DAY], [0, 24]]);
    return limit;
  }
}
