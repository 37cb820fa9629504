// The release of Duress that is running.

import { version } from "../package.json";

export const VERSION: string = version;
