"""Takes TimeSchur by FetchContent. Only the long tests compile more than the kernels."""
import shutil

from projects import HERE, LONG, ROOT, ProjectTest, build, configure, run, run_on_two_ranks


class Fetched(ProjectTest):
    def repository(self):
        """A new one, as the sources may be uncommitted or come from an archive."""
        folder = self.work / "repository"
        for name in "cmake", "docs", "examples", "packages":
            shutil.copytree(ROOT / name, folder / name)
        for name in "CMakeLists.txt", "LICENSE":
            shutil.copy(ROOT / name, folder)
        git = ["git", "-c", "user.name=Test", "-c", "user.email=test@example.invalid",
               "-c", "commit.gpgsign=false", "-c", "core.hooksPath=none"]
        run(*git, "init", "--initial-branch=main", cwd=folder)
        run(*git, "add", ".", cwd=folder)
        run(*git, "commit", "--message=Sources", cwd=folder)
        return folder.as_uri()

    def test_consumer_builds_the_libraries(self):
        binary = self.work / "consumer"
        configure(HERE / "consumer", binary, f"-DREPOSITORY={self.repository()}")
        build(binary, "consumer" if LONG else "timeschur_kernels")
        if LONG:
            run_on_two_ranks(binary / "consumer", cwd=binary)
