#!/usr/bin/env node
import { load } from "./load.js";

void load(__dirname).start.main();
