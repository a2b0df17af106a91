// Lists which of Intel's event tables belongs to which CPU. The data comes from mapfile.csv in Intel's perfmon
// repository, and from the tables' headers.

export interface TableFamily {
  name: string;
  /** The start of Intel's name for the file, up to its first underscore. */
  file: string;
  /** Matches the "Info" field of the table's header. It is absent if the header is not known. */
  header?: RegExp;
  /** Matches `MODEL-STEPPING`, in hex, of the family 6 CPUs that the table is for. */
  models: RegExp;
}

const family = (name: string, file: string, models: string, header?: RegExp): TableFamily => ({
  name: `Intel ${name}`,
  file,
  // The stepping is optional, so a CPU whose stepping is unknown matches by its model.
  models: new RegExp(`^(${models})(-|$)`),
  header,
});

export const TABLE_FAMILIES = [
  family('Sandy Bridge', 'sandybridge', '2A'),
  family('Sandy Bridge server', 'jaketown', '2D'),
  family('Ivy Bridge', 'ivybridge', '3A'),
  family('Ivy Bridge server', 'ivytown', '3E'),
  family('Haswell', 'haswell', '3C|45|46', /\b4th Generation Intel\(R\) Core/),
  family('Haswell server', 'haswellx', '3F', /Haswell-E/),
  family('Broadwell', 'broadwell', '3D|47', /\b5th Generation Intel\(R\) Core(?!.*Broadwell-DE)/),
  family('Broadwell server', 'broadwellx', '4F', /E5 v4/),
  family('Broadwell-DE', 'broadwellde', '56', /Broadwell-DE/),
  family('Skylake', 'skylake', '4E|5E|8E|9E|A5|A6', /\b6th Generation Intel\(R\) Core/),
  family('Skylake server', 'skylakex', '55$|55-[0-4]', /Skylake/),
  family('Cascade Lake', 'cascadelakex', '55$|55-[5-9A-F]', /Cascade Lake/),
  family('Ice Lake', 'icelake', '7D|7E', /10th Generation Intel\(R\) Core/),
  family('Ice Lake server', 'icelakex', '6A|6C', /Ice Lake/),
  family('Tiger Lake', 'tigerlake', '8C|8D', /11th Generation Intel\(R\) Core/),
  family('Rocket Lake', 'rocketlake', 'A7', /11th Generation Intel\(R\) Core/),
  family('Sapphire Rapids', 'sapphirerapids', '8F', /Sapphire Rapids/),
  family('Emerald Rapids', 'emeraldrapids', 'CF', /\b5th Generation.*Xeon|Emerald Rapids/),
  family('Granite Rapids', 'graniterapids', 'AD|AE', /6 Processor with P-cores|Granite Rapids/),
  family('Alder Lake', 'alderlake', '97|9A|B7|BA|BE|BF', /12th and 13th Generation|Alder Lake/),
  family('Meteor Lake', 'meteorlake', 'AA|AC|B5', /Meteor Lake/),
  family('Lunar Lake', 'lunarlake', 'BD', /Lunar Lake/),
  family('Arrow Lake', 'arrowlake', 'C5|C6', /Arrow Lake/),
  family('Panther Lake', 'pantherlake', 'CC|D5|E5', /Panther Lake/),
  family('Silvermont', 'silvermont', '37|4A|4C|4D|5A'),
  family('Goldmont', 'goldmont', '5C|5F'),
  family('Goldmont Plus', 'goldmontplus', '7A'),
  family('Snow Ridge', 'snowridgex', '86', /SnowRidge/),
  family('Elkhart Lake', 'elkhartlake', '96|9C', /Elkhart Lake/),
  family('Sierra Forest', 'sierraforest', 'AF', /6 Processor with E-cores|Sierra Forest/),
  family('Grand Ridge', 'grandridge', 'B6', /Grand Ridge/),
  family('Clearwater Forest', 'clearwaterforest', 'DD', /Clearwater Forest/),
];

/** Matches the CPU models that have only efficiency cores, whose PMU is therefore named plain "cpu". */
export const ONLY_EFFICIENCY_CORES = /^(86|96|9C|AF|B6|BE|DD)(-|$)/;
