// Finds JMH's benchmarks under Maven and Gradle. They run from a class path, since not every project makes one jar of them.
import path from 'node:path';
import { unique } from '../../common/lists.js';
import { quote } from '../../system/process.js';
import {
  OUT,
  buildScript,
  filesWith,
  nameOfFolder,
  nearestWith,
  sourceText,
  type Detector,
  type Keys,
  type Project,
  type Proposal,
} from '../proposal.js';

const GRADLE_FILES = ['build.gradle', 'build.gradle.kts'];
/** JMH's defaults take minutes for each benchmark. A gate gets its precision from many short runs instead. */
const FLAGS = '-f 1 -wi 1 -w 200ms -i 1 -r 100ms -prof gc -foe true';

export const jmh: Detector = { manifest: /^(pom\.xml|(build|settings)\.gradle(\.kts)?)$/, detect };

function detect(project: Project): Proposal[] {
  const sources = filesWith(
    project,
    /\.(java|kt|scala)$/,
    /org\.openjdk\.jmh\.annotations[^]*@(\w+\.)*Benchmark\b/,
  );
  return unique(sources.map((file) => nearestWith(project, file, 'pom.xml', ...GRADLE_FILES))).map(
    (module) => {
      const name = module === '.' ? 'jmh' : nameOfFolder(project, module);
      const isMaven = project.files.includes(path.join(module, 'pom.xml'));
      const [build, ...others] = isMaven
        ? mavenBuilds(project, module, name)
        : [gradleBuild(project, module, name)];
      const [folder, output] = [`${OUT}/${name}`, `${OUT}/${name}.json`];
      const keys: Keys = {
        build,
        // Every run would otherwise take JMH's lock, which keeps base and head from running side by side.
        run: `java -Djmh.ignoreLock=true -cp ${quote([`${folder}/classes:${folder}/jars/*`])} org.openjdk.jmh.Main ${FLAGS} -rf json -rff ${quote([output])}`,
        artifacts: [folder],
        format: 'jmh',
        output,
      };
      const advice = `Make "build" put this tree's classes in ${folder}/classes, and the jars that they need in ${folder}/jars.`;
      return {
        name,
        about: 'It has benchmarks for JMH.',
        keys,
        fallbacks: others.map((each) => ({ build: each })),
        advice,
      };
    },
  );
}

function fresh(name: string): string {
  const folder = `${OUT}/${name}`;
  return `rm -rf ${quote([folder])} && mkdir -p ${quote([`${folder}/classes`, `${folder}/jars`])}`;
}

/**
 * Builds the module in one reactor with the top project, so that it gets this tree's code and not a copy from the local
 * repository. A module that the top project does not list gets a reactor of its own.
 */
function mavenBuilds(project: Project, module: string, name: string): string[] {
  const [folder, reactor] = [`${OUT}/${name}`, `${OUT}/${name}.xml`];
  const script = (selection: string[], before: string[], classes: string[]): string =>
    buildScript(
      fresh(name),
      // JMH's generator fails on the files of an earlier build, and old jars would stay on the class path.
      `rm -rf ${quote([path.join(module, 'target')])}`,
      ...before,
      `mvn -q -B ${quote(selection)} -DskipTests -Dmaven.javadoc.skip package dependency:copy-dependencies`.replace(
        '  ',
        ' ',
      ),
      `cp ${quote([path.join(module, 'target/dependency')])}/*.jar ${quote([`${folder}/jars`])}`,
      ...classes.map((each) => `cp -R ${quote([`${each}/.`, `${folder}/classes`])}`),
    );
  const isOfTests = filesWith(project, /src\/test\/.*\.(java|kt)$/, /jmh\.annotations/).some((file) =>
    file.startsWith(path.join(module, 'src')),
  );
  const has = (each: string, part: string): boolean =>
    project.files.some((file) => file.startsWith(path.join(each, `src/${part}/`)));
  const own = [
    ...(has(module, 'main') ? [path.join(module, 'target/classes')] : []),
    ...(isOfTests ? [path.join(module, 'target/test-classes')] : []),
  ];
  if (module === '.') return [script([], [], own)];
  const modules = ['..', `../${module}`].map((each) => `<module>${each}</module>`).join('');
  const pom = `<project><modelVersion>4.0.0</modelVersion><groupId>tailgate</groupId><artifactId>reactor</artifactId><version>1</version><packaging>pom</packaging><modules>${modules}</modules></project>`;
  const apart = script(
    ['-f', reactor],
    [`echo ${quote([pom])} > ${quote([reactor])}`],
    [...(has('.', 'main') ? ['target/classes'] : []), ...own],
  );
  const isListed = sourceText(project, 'pom.xml').includes(`<module>${module.split('/')[0] ?? ''}`);
  return isListed ? [script(['-pl', module, '-am'], [], own), apart] : [apart];
}

function gradleBuild(project: Project, module: string, name: string): string {
  const [gradle, folder] = [project.files.includes('gradlew') ? './gradlew' : 'gradle', `${OUT}/${name}`];
  const task = (each: string): string => `${gradle} -q --no-daemon -p ${quote([module])} ${each}`;
  if (GRADLE_FILES.some((file) => /champeau/.test(sourceText(project, path.join(module, file)))))
    return buildScript(
      fresh(name),
      `rm -f ${quote([path.join(module, 'build/libs')])}/*-jmh.jar`,
      task('jmhJar'),
      `cp ${quote([path.join(module, 'build/libs')])}/*-jmh.jar ${quote([`${folder}/jars`])}`,
    );
  const set =
    ['jmh', 'test'].find(
      (each) => filesWith(project, new RegExp(`src/${each}/`), /jmh\.annotations/).length > 0,
    ) ?? 'main';
  const script = `allprojects { afterEvaluate { p -> if (p.projectDir == gradle.startParameter.currentDir) p.task('tailgateCopy', type: Copy) { def all = p.sourceSets.${set}.runtimeClasspath; into System.getenv('COPY_TO'); dependsOn all; duplicatesStrategy = 'exclude'; into('jars') { from all.filter { it.name.endsWith('.jar') } }; into('classes') { from all.filter { !it.name.endsWith('.jar') } } } } }`;
  return buildScript(
    fresh(name),
    `echo "${script}" > ${OUT}/copy.gradle`,
    `COPY_TO="$PWD"/${quote([folder])} ${task(`-I "$PWD"/${OUT}/copy.gradle tailgateCopy`)}`,
  );
}
