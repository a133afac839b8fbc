"""Builds and tests the kernels on a Kokkos with OpenMP that is not part of Trilinos."""
import os
import re

from projects import CACHE, ROOT, ProjectTest, build, configure, run, run_tests


class KokkosAlone(ProjectTest):
    def test_two_threads_give_the_answers_of_one(self):
        configure(ROOT, self.work, "-DTimeSchur_KERNELS_ONLY=ON", "-DTimeSchur_ENABLE_NATIVE=ON",
                  f"-DKokkos_ROOT={CACHE['TimeSchur_TEST_KOKKOS_DIR']}")
        build(self.work)
        digests = set()
        for threads in "1", "2":
            os.environ.update(OMP_NUM_THREADS=threads, OMP_PROC_BIND="spread")
            run_tests(self.work)
            report = run(self.work / "bin/sweep_on_threads")
            print(report, end="")
            [digest] = re.findall(rf"threads {threads} digest (\S+)", report)
            digests.add(digest)
        self.assertEqual(len(digests), 1)
