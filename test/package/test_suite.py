"""What CTest needs to run the tests side by side."""
import json

from projects import BUILD, CACHE, ProjectTest, run


class Suite(ProjectTest):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        # Listed from elsewhere, as CTest would overwrite the log of the run that this is part of.
        (cls.work / "CTestTestfile.cmake").write_text(f"subdirs([[{BUILD.resolve()}]])\n")
        listing = run(CACHE["CMAKE_CTEST_COMMAND"], "--show-only=json-v1", "-L", "TimeSchur",
                      cwd=cls.work)
        cls.tests = [{entry["name"]: entry["value"] for entry in test["properties"]}
                     for test in json.loads(listing)["tests"]]

    def test_each_test_has_a_timeout(self):
        self.assertGreater(min(test.get("TIMEOUT", 0) for test in self.tests), 0)

    def test_no_two_tests_share_the_scratch_folder_of_open_mpi(self):
        folders = {setting for test in self.tests for setting in test["ENVIRONMENT"]
                   if setting.startswith("OMPI_MCA_orte_tmpdir_base=")}
        self.assertGreater(len(folders), 1)
        self.assertEqual(len(folders), len(self.tests))
