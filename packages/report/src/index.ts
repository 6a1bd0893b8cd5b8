export { drawChart } from "./chart.js";
export { drawDot } from "./graph.js";
export { modelHtml, resultHtml, type ResultOptions } from "./result.js";
export { type Page, reportPage } from "./page.js";
export { reportStyle } from "./style.js";
export { drawSubjects, type Subject, subjectsOf } from "./subjects.js";
export { drawChartWithTerm } from "./term.js";
export { treeDot } from "./tree.js";
