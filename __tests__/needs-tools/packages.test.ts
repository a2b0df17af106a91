import { recorded } from '../support/cli.js';
import { NATIVE, folderWith, read, sh } from '../support/files.js';
import { config, orders } from '../support/programs.js';

let prefix;
beforeAll(() => {
  const folder = folderWith();
  prefix = `${folder}/prefix`;
  sh(
    folder,
    `cmake -S '${NATIVE}' -B build && cmake --build build && cmake --install build --prefix ${prefix}`,
  );
});

async function expectRecorded(files, build) {
  const { row } = await recorded({
    'app.cpp': orders({ count: 100 }),
    'tailgate.yml': config({ target: { build } }),
    ...files,
  });
  expect(row('Order', 'Match').count).toBe(100);
}

test.each([
  ['add_subdirectory', () => 'add_subdirectory($ENV{TAILGATE_DIR} tailgate)'],
  [
    'FetchContent',
    () =>
      `include(FetchContent)\nFetchContent_Declare(tailgate SOURCE_DIR "${NATIVE}/.." SOURCE_SUBDIR native)\nFetchContent_MakeAvailable(tailgate)`,
  ],
  ['find_package under Tailgate', () => 'find_package(Tailgate REQUIRED)'],
  [
    'find_package of an installation',
    () => `find_package(Tailgate 1.0 REQUIRED PATHS ${prefix} NO_DEFAULT_PATH)`,
  ],
])('a C++ project builds with %s', async (_case, how) => {
  const lists = `cmake_minimum_required(VERSION 3.18)\nproject(book CXX)\n${how()}\nadd_executable(app app.cpp)\ntarget_link_libraries(app tailgate::tailgate)\n`;
  await expectRecorded(
    { 'CMakeLists.txt': lists },
    'cmake -B build && cmake --build build && cp build/app app',
  );
});

test.each([
  ['under Tailgate', () => ''],
  ['of an installation', () => `PKG_CONFIG_PATH=$(dirname $(find ${prefix} -name tailgate.pc))`],
])('pkg-config gives the flags %s', async (_case, setting) => {
  await expectRecorded({}, `c++ app.cpp $(${setting()} pkg-config --cflags --libs tailgate) -o app`);
});

test.each([
  ['under Tailgate', () => 'find_package(Tailgate REQUIRED)'],
  ['of an installation', () => `find_package(Tailgate REQUIRED PATHS ${prefix} NO_DEFAULT_PATH)`],
])('the users of an exported library need nothing of the runtime %s', async (_case, how) => {
  const libraries = {
    a: ['STATIC', 'PRIVATE'],
    b: ['SHARED', 'PRIVATE'],
    c: ['STATIC', 'PUBLIC'],
    d: ['SHARED', 'PUBLIC'],
  };
  const names = Object.keys(libraries);
  const start = 'cmake_minimum_required(VERSION 3.19)\nproject(P C)\n';
  const programs = (space) =>
    names
      .map(
        (name) =>
          `add_executable(use_${name} ${name}_main.c)\ntarget_link_libraries(use_${name} ${space}${name})\n`,
      )
      .join('');
  const mains = Object.fromEntries(
    names.map((name) => [`${name}_main.c`, `void ${name}(void);\nint main(void) { ${name}(); }\n`]),
  );
  const { folder, row } = await recorded({
    ...mains,
    ...Object.fromEntries(
      names.map((name) => [
        `${name}.c`,
        `#include <tailgate.h>\nvoid ${name}(void) { TG_TXN_SCOPE(In_${name}); }\n`,
      ]),
    ),
    'inline.c': '#include <tailgate.h>\nint main(void) { TG_TXN_SCOPE(In_header); }\n',
    'CMakeLists.txt': `${start}${how()}
      ${Object.entries(libraries)
        .map(
          ([name, [type, link]]) =>
            `add_library(${name} ${type} ${name}.c)\ntarget_link_libraries(${name} ${link} tailgate::tailgate)`,
        )
        .join('\n')}
      add_library(header INTERFACE)
      target_link_libraries(header INTERFACE tailgate::tailgate)
      add_executable(use_header inline.c)
      target_link_libraries(use_header header)
      ${programs('')}
      install(TARGETS ${names.join(' ')} header EXPORT P)
      install(EXPORT P NAMESPACE p:: FILE PConfig.cmake DESTINATION lib/cmake/P)
      export(EXPORT P NAMESPACE p:: FILE PConfig.cmake)`,
    'tailgate.yml': config({
      target: {
        build: 'cmake -G Ninja -B build && cmake --build build',
        run: 'for each in build/use_*; do $each; done',
        artifacts: [],
      },
    }),
  });
  expect([...names, 'header'].map((name) => row(`In_${name}`).count)).toEqual([1, 1, 1, 1, 1]);

  const user = folderWith({
    ...mains,
    'CMakeLists.txt': `${start}find_package(P REQUIRED)\n${programs('p::')}`,
  });
  const use = (name, from) =>
    `cmake -G Ninja -B ${name} ${from} && cmake --build ${name} && for each in ${name}/use_*; do $each || exit; done`;
  sh(user, use('in-tree', `-DP_DIR=${folder}/build`));
  sh(folder, `cmake --install build --prefix ${user}/prefix && rm -r build`);
  sh(user, use('installed', `-DCMAKE_PREFIX_PATH=${user}/prefix`));
  expect(read(user, 'prefix/lib/cmake/P/PConfig.cmake')).not.toMatch(/tailgate::|libtailgate/);
});
