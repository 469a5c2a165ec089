/** What every page runs. */
import { offerSaving } from "./save_svg.ts";

offerSaving();
