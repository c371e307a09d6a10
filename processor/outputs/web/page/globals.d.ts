// The types that several modules use, under the names that they have where they are described.
type Place = import("./api.js").Place;
type Query = import("./api.js").Query;
type Receipt = import("./api.js").Receipt;
type Result = import("./api.js").Result;
type Sensor = import("./api.js").Sensor;
type Service = import("./api.js").Service;
type Site = import("./api.js").Site;
type View = import("./api.js").View;
type Child = import("./dom.js").Child;
type Pen = import("./line_chart.js").Pen;
type Tone = import("./parts.js").Tone;
type Figures = import("./report.js").Figures;
type Period = import("./report.js").Period;
type PlaceUsage = import("./report.js").PlaceUsage;
type ChangeForm = import("./room_dialog.js").ChangeForm;
type Room = import("./room_dialog.js").Room;
type RoomList = import("./room_dialog.js").RoomList;

// What the page uses of Chart.js, which chart.min.js defines as a global.
declare class Chart {
  constructor(canvas: HTMLCanvasElement, config: object);
  data: {datasets: object[]};
  options: object;
  resize(): void;
  update(): void;
}
