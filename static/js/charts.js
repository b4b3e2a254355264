// Draws each <div class="chart" data-chart="ID"> from <script type="application/json" id="ID">,
// which holds a figure from ptcoord/charts/screen.py. Sets data-drawn to "true" or "failed".
"use strict";

(() => {
  const touch = matchMedia("(pointer: coarse)").matches;
  const sources = new WeakMap(); // chart element -> the JSON it was drawn from
  let library;

  // Plotly is several megabytes, so only a page with a chart fetches it.
  function loadPlotly() {
    library ??= new Promise((resolve, reject) => {
      const script = document.createElement("script");
      script.src = document.querySelector('meta[name="plotly"]').content;
      script.onload = resolve;
      script.onerror = () => {
        library = undefined;
        reject(new Error(`Could not load ${script.src}`));
      };
      document.head.append(script);
    });
    return library;
  }

  function configuration(title) {
    const filename = title.replace(/[^\p{L}\p{M}\p{N}]+/gu, "-").replace(/^-|-$/g, "");
    return {
      displaylogo: false,
      showSendToCloud: false,
      showTips: false,
      scrollZoom: false,
      typesetMath: false,
      displayModeBar: touch || "hover",
      modeBarButtons: [touch ? ["toImage"] : ["toImage", "zoom2d", "pan2d", "resetScale2d"]],
      toImageButtonOptions: { filename: filename || "chart", scale: 2 },
    };
  }

  // Follows the element, not the window: a chart may be drawn inside a closed <details>.
  function fit(chart) {
    const width = chart.clientWidth;
    if (chart.dataset.drawn === "true" && width && width !== chart.layout.width) {
      Plotly.relayout(chart, { width });
    }
  }
  const resizes = new ResizeObserver((entries) => {
    requestAnimationFrame(() => entries.forEach((entry) => fit(entry.target)));
  });

  async function draw(chart) {
    const source = document.getElementById(chart.dataset.chart)?.textContent ?? "";
    if (sources.get(chart) === source) return;
    sources.set(chart, source);
    delete chart.dataset.drawn;
    try {
      const { title, data, layout } = JSON.parse(source);
      chart.style.minHeight = `${layout.height}px`; // the page must not jump when Plotly arrives
      chart.style.contain = "inline-size"; // nor a drawn chart hold a grid column open
      chart.setAttribute("role", "figure");
      if (!chart.hasAttribute("aria-label")) chart.setAttribute("aria-label", title);
      await loadPlotly();
      if (!chart.isConnected) return;
      if (touch) layout.dragmode = false; // a finger on the chart scrolls the page
      layout.width = chart.clientWidth || undefined;
      Plotly.purge(chart);
      chart.replaceChildren(); // htmx's history restores an earlier drawing as dead markup
      await Plotly.newPlot(chart, data, layout, configuration(title));
      chart.dataset.drawn = "true";
      resizes.observe(chart);
    } catch (error) {
      sources.delete(chart);
      chart.style.minHeight = "";
      chart.textContent = "This chart could not be drawn. Reload the page, or read its table.";
      chart.dataset.drawn = "failed";
      console.error(error);
    }
  }

  const charts = () => document.querySelectorAll(".chart[data-chart]");
  const drawAll = () => charts().forEach(draw);

  document.addEventListener("htmx:afterSettle", drawAll);
  document.addEventListener("htmx:historyRestore", drawAll);
  document.addEventListener("htmx:beforeCleanupElement", ({ target }) => {
    if (!sources.delete(target)) return;
    resizes.unobserve(target);
    delete target.dataset.drawn;
    window.Plotly?.purge(target);
  });
  matchMedia("print").addEventListener("change", () => charts().forEach(fit));

  if (document.readyState === "loading") document.addEventListener("DOMContentLoaded", drawAll);
  else drawAll();
})();
