/** What every page runs. */
import { offerReadings } from "./pointer.ts";
import { offerSaving } from "./save_svg.ts";

offerSaving();
offerReadings();
