// What the charts of people over time share. It is the only use of Chart.js.

import {html} from "./dom.js";

/** @typedef {{colour: (name: string) => string, em: number}} Pen The theme's colours, and the size of the type. */

/**
 * @typedef {object} Drawing
 * @property {object[]} datasets
 * @property {{min: number, max: number, text: (x: number) => string, ticks: (width: number) => {value: number}[]}} x
 * @property {number} mostPeopleTicks
 * @property {object} interaction Which points the pointer picks.
 * @property {object} tooltip What is said about them.
 */

/** A dataset without points, and without a line unless it sets a width. */
export const BARE = {pointRadius: 0, pointHoverRadius: 0, borderWidth: 0};

/** @param {object[]} data @param {Pen} pen @param {number} width */
export function peopleLine(data, {colour}, width) {
  const accent = colour("accent");
  return {data, borderColor: accent, backgroundColor: accent, borderWidth: width, borderJoinStyle: "round"};
}

/**
 * The two datasets of a range.
 * @param {object[]} low @param {object[]} high @param {string} colour
 */
export function band(low, high, colour) {
  return [{...BARE, data: low}, {...BARE, data: high, fill: "-1", backgroundColor: colour}];
}

/** @param {Drawing} drawing @param {Pen} pen */
function options({x, mostPeopleTicks, interaction, tooltip}, {colour, em}) {
  const ticks = {color: colour("muted"), font: {size: em, family: getComputedStyle(document.body).fontFamily}};
  return {
    animation: false,
    maintainAspectRatio: false,
    interaction,
    scales: {
      x: {
        type: "linear",
        min: x.min,
        max: x.max,
        grid: {drawOnChartArea: false, color: colour("line"), borderColor: colour("line")},
        ticks: {...ticks, maxRotation: 0, callback: x.text},
        afterBuildTicks: (/** @type {{ticks: object[], chart: {width: number}}} */ axis) => {
          axis.ticks = x.ticks(axis.chart.width);
        },
      },
      y: {
        min: 0,
        suggestedMax: 4,
        grid: {color: colour("line"), drawBorder: false, drawTicks: false},
        ticks: {...ticks, precision: 0, maxTicksLimit: mostPeopleTicks, padding: em / 2},
      },
    },
    plugins: {legend: {display: false}, tooltip: {displayColors: false, ...tooltip}},
  };
}

export class LineChart {
  constructor() {
    this.canvas = html("canvas", {role: "img"});
    this.element = html("div", {class: "plot"}, this.canvas);
    this.chart = new Chart(this.canvas, {type: "line"});
  }

  /** @param {string} label For those who cannot see it. @param {(pen: Pen) => Drawing} draw */
  show(label, draw) {
    const style = getComputedStyle(this.element);
    /** @type {Pen} */
    const pen = {colour: (name) => style.getPropertyValue(`--${name}`).trim(), em: parseFloat(style.fontSize)};
    const drawing = draw(pen);
    this.canvas.setAttribute("aria-label", label);
    this.chart.data.datasets = drawing.datasets;
    this.chart.options = options(drawing, pen);
    this.chart.resize();
    this.chart.update();
  }
}
