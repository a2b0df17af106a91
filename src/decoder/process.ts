import { SiteTable } from './bound-site';
import { Lane } from './lane';
import { Suspended } from './suspended';

/** What the rings of one process share. */
export class Process {
  readonly sites: SiteTable;
  readonly suspended: Suspended = new Suspended();
  readonly lane: Lane;

  constructor() {
    const sites = new SiteTable();
    this.sites = sites;
    this.lane = new Lane(sites);
  }
}
