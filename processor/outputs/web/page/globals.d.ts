// What the page uses of Chart.js, which chart.min.js defines as a global.
declare class Chart {
  constructor(canvas: HTMLCanvasElement, config: object);
  data: {datasets: object[]};
  options: object;
  resize(): void;
  update(): void;
}
