import { load } from "./load.js";

void load(__dirname).start.worker();
