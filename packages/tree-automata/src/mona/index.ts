export { analyzeMona, type Assignment, decideMona, planMona } from "./decide.js";
