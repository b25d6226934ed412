/** What has crossed the open faces. */
import { declare, tally } from "./arrays.js";

export const LEDGER = declare({ flowedIn: tally, flowedOut: tally, soluteInflow: tally });
