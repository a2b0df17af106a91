// These functions read the fields of the event at an address. native/include/tailgate/probes.h writes the events.
import { Run } from './run';
import { Marker } from './shared';

export function ticksOf(event: usize): i64 {
  return load<i64>(event) - Run.epochTicks;
}

export function idOf(event: usize): u64 {
  return load<u64>(event, 8);
}

export function firstValueOf(event: usize): i64 {
  return load<i64>(event, 16);
}

export function secondValueOf(event: usize): i64 {
  return load<i64>(event, 24);
}

export function isMarker(id: u64): bool {
  return id >= u64(Marker.thread) && id <= u64(Marker.clocks);
}

export function markerOf(event: usize): Marker {
  return load<Marker>(event, 8);
}
