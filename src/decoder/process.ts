import { Lane } from './lane';
import { FIRST_SITE_ID } from './shared';
import { Site } from './site';
import { Suspended } from './suspended';

/** What the rings of one process share. */
export class Process {
  /** The site with the id FIRST_SITE_ID comes first. */
  readonly sites: Site[] = [];
  readonly suspended: Suspended = new Suspended();
  readonly lane: Lane = new Lane();

  @inline siteOf(id: u64): Site | null {
    return id - FIRST_SITE_ID < u64(this.sites.length) ? this.sites[i32(id) - FIRST_SITE_ID] : null;
  }
}
