/**
 * A Vite plugin for suites whose files share one process, and so load src/ once. Each test file still gets its own
 * copy of the helpers in test/, because they keep state and clean up after the file that imported them.
 */
export const ownHelpers = {
  name: "own-helpers",
  enforce: "pre",
  async resolveId(name, importer = "") {
    const [path, query] = importer.split("?");
    const owner = path.endsWith(".test.ts") ? `for=${Buffer.from(path).toString("hex")}` : query;
    if (!owner?.startsWith("for=") || !/^\..*\.ts$/.test(name) || name.includes("/src/")) return null;
    const helper = await this.resolve(name, path);
    return helper && `${helper.id.split("?")[0]}?${owner}`;
  },
};
