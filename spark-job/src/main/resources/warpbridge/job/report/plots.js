
// Draws each element of class "plot" from its attributes, and again when its width changes.
(function () {
  "use strict";
  const BLUE = "#1f66a8", SHADE = "rgba(31, 102, 168, 0.16)", ORANGE = "#d4690f", FAINT = "#5a6675";
  const FONT = "12px system-ui, sans-serif";

  const numbers = (text) => text.split(" ").filter(Boolean).map((word) => (Number.isFinite(+word) ? +word : null));

  // As many digits as tell the ticks apart, at any scale.
  function labels(plot, ticks, axis, space, step) {
    return ticks.map((tick) => {
      if (tick === 0) return "0";
      const size = Math.abs(tick);
      const digits = Math.floor(Math.log10(size)) - Math.floor(Math.log10(step)) + 2;
      const value = +tick.toPrecision(Math.min(Math.max(digits, 1), 16));
      return size < 1e-4 || (size >= 1e5 && step >= 1e4) ? value.toExponential().replace("+", "") : String(value);
    });
  }

  const axis = (more) => ({
    stroke: FAINT, font: FONT, labelFont: FONT, values: labels, ticks: { show: false },
    grid: { stroke: "#eef1f4", width: 1 }, ...more,
  });

  function densities(x, series) {
    const longLabels = Math.abs(x[0]) > 300 * (x[x.length - 1] - x[0]);
    return {
      data: [x, series[0].y, series[1].y],
      series: [
        {},
        { label: series[0].label, stroke: BLUE, fill: SHADE, width: 1.5, points: { show: false } },
        { label: series[1].label, stroke: ORANGE, width: 2, points: { show: false } },
      ],
      scales: { x: { time: false }, y: { range: (plot, low, high) => [0, high * 1.05 || 1] } },
      xAxis: { space: longLabels ? 110 : 60 },
      yAxis: { show: false },
    };
  }

  // Points with 95% intervals about a line at zero: as bars, or joined as a band.
  function estimates(x, series, joined) {
    const y = series[0].y;
    const end = (sign) => y.map((value, i) => (value === null || series[1].y[i] === null ? null : value + sign * series[1].y[i]));
    const low = end(-1), high = end(1);
    const reach = 1.08 * Math.max(0, ...[...y, ...low, ...high].map(Math.abs)) || 1;
    const edge = { stroke: "transparent", points: { show: false } };
    const guides = (plot) => {
      const line = (colour, width, x0, y0, x1, y1) => {
        const pen = plot.ctx;
        pen.save();
        pen.strokeStyle = colour;
        pen.lineWidth = width * devicePixelRatio;
        pen.beginPath();
        pen.moveTo(plot.valToPos(x0, "x", true), plot.valToPos(y0, "y", true));
        pen.lineTo(plot.valToPos(x1, "x", true), plot.valToPos(y1, "y", true));
        pen.stroke();
        pen.restore();
      };
      line(ORANGE, 1.5, plot.scales.x.min, 0, plot.scales.x.max, 0);
      if (!joined) x.forEach((at, i) => low[i] === null || line(BLUE, 1.5, at, low[i], at, high[i]));
    };
    const margin = joined && x.length > 1 ? 0 : 0.6;
    const dots = { show: !joined || x.length === 1, size: 6, fill: BLUE, stroke: BLUE };
    return {
      data: [x, y, high, low],
      series: [{}, { stroke: joined ? BLUE : "transparent", width: 2, points: dots }, edge, edge],
      bands: joined ? [{ series: [2, 3], fill: SHADE }] : [],
      scales: { x: { time: false, range: [joined ? 0 : x[0] - margin, x[x.length - 1] + margin] }, y: { range: [-reach, reach] } },
      legend: { show: false },
      hooks: { drawAxes: [guides] },
      xAxis: joined ? { space: 55 } : { space: 28, incrs: [1, 2, 5, 10, 20, 50, 100, 200, 500, 1e3, 2e3, 5e3, 1e4, 1e5] },
      yAxis: { size: 60, space: 28 },
    };
  }

  // The same bars, joined by a line, on an axis that need not be centred on zero.
  function profile(x, series) {
    const bars = estimates(x, series, false);
    const ends = bars.data.slice(1).flat();
    const low = Math.min(...ends), high = Math.max(...ends), margin = 0.06 * (high - low) || 1;
    bars.series[1].stroke = BLUE;
    bars.series[1].points.show = x.length <= 60;
    bars.scales.y.range = [low - margin, high + margin];
    return bars;
  }

  // A band with its points, on a logarithmic axis if the places are positive and span a factor of ten.
  function curve(x, series) {
    const band = estimates(x, series, true);
    const ends = band.data.slice(1).flat().filter((value) => value !== null);
    const low = Math.min(0, ...ends), high = Math.max(0, ...ends), margin = 0.08 * (high - low) || 1;
    const first = x[0], last = x[x.length - 1], logarithmic = first > 0 && last >= 10 * first, pad = 0.04 * (last - first) || 1;
    band.series[1].points.show = true;
    band.scales.y.range = [low - margin, high + margin];
    band.scales.x = { time: false, distr: logarithmic ? 3 : 1, range: logarithmic ? () => [first / 1.15, last * 1.15] : [first - pad, last + pad] };
    if (logarithmic) {
      const powers = Array.from({ length: Math.ceil(Math.log10(last / first)) + 2 }, (_, k) => 10 ** (Math.floor(Math.log10(first)) + k));
      const ticks = powers.flatMap((power) => (powers.length > 6 ? [power] : [power, 3 * power])).filter((tick) => tick > first / 1.15 && tick < last * 1.15);
      band.xAxis = { splits: () => ticks, filter: (plot, all) => all, values: () => ticks.map((tick) => String(+tick.toPrecision(1))) };
    }
    return band;
  }

  const marker = (places) => (plot) => {
    const pen = plot.ctx;
    pen.save();
    pen.strokeStyle = "#1c2430";
    pen.lineWidth = devicePixelRatio;
    pen.setLineDash([5, 4]);
    pen.beginPath();
    for (const place of places) {
      pen.moveTo(plot.valToPos(place, "x", true), plot.bbox.top);
      pen.lineTo(plot.valToPos(place, "x", true), plot.bbox.top + plot.bbox.height);
    }
    pen.stroke();
    pen.restore();
  };

  function draw(element, size) {
    const x = numbers(element.dataset.x);
    const series = [...element.querySelectorAll("data")].map((item) => ({ label: item.title, y: numbers(item.value) }));
    const kind = element.dataset.kind;
    const { data, xAxis, yAxis, ...options } = ({ densities, profile, curve }[kind] ?? estimates)(x, series, kind === "band");
    options.hooks = { ...options.hooks, draw: [marker(numbers(element.dataset.marks))] };
    const plot = new uPlot({
      ...size, padding: [8, 18, 0, yAxis.show === false ? 18 : 0], cursor: { show: false }, legend: { live: false },
      axes: [axis({ label: element.dataset.axis, size: 24, labelSize: 18, ...xAxis }), axis(yAxis)], ...options,
    }, data, element);
    const canvas = element.querySelector("canvas");
    canvas.setAttribute("role", "img");
    canvas.setAttribute("aria-label", `${series.map((item) => item.label).join(" and ")}: ${element.dataset.axis}`);
    return plot;
  }

  const fits = [...document.querySelectorAll(".plot")].map((element) => {
    let plot = null;
    const fit = () => {
      const size = { width: element.clientWidth, height: element.closest(".marginal") ? 150 : 200 };
      if (size.width === 0) return;
      if (plot === null) plot = draw(element, size);
      else if (plot.width !== size.width) plot.setSize(size);
    };
    fit();
    new ResizeObserver(fit).observe(element);
    return fit;
  });
  addEventListener("beforeprint", () => {
    document.querySelectorAll("details").forEach((item) => (item.open = true));
    fits.forEach((fit) => fit());
  });
})();
