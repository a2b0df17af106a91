import { FIRST_SITE_ID } from './shared';
import { Site } from './site';
import { Subject } from './subject';

/** The transactions that the config makes a probe begin and end. */
export class Roles {
  readonly begins: Subject[] = [];
  readonly ends: Subject[] = [];
}

/** A site, together with the transactions or the scope that it begins and ends. */
export class BoundSite extends Site {
  /** The transaction or scope that the site's macro begins or ends. */
  subject: Subject | null = null;
  /** The transactions that the config makes this probe begin or end. It is null for nearly every probe. */
  roles: Roles | null = null;
}

/** Finds the sites of one process by the ids that its events have. */
export class SiteTable {
  private readonly sites: BoundSite[] = [];

  /** Adds a site, which gets the next id. */
  add(site: BoundSite): void {
    this.sites.push(site);
  }

  @inline get(id: u64): BoundSite | null {
    return id - FIRST_SITE_ID < u64(this.sites.length) ? this.sites[i32(id) - FIRST_SITE_ID] : null;
  }
}
