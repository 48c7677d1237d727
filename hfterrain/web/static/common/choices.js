// What the server offers: bands, grounds, antenna types and the rest.

import { ask } from "./server.js";

export const choices = await ask("choices");

export const colour = (index) => choices.colours.curves[index % choices.colours.curves.length];
