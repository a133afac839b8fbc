"""Tables as instruments and agencies save them, by the integrals of their columns."""
from harness import DriverTest, controlled_deck, with_problem


class Tables(DriverTest):
    def deck_of(self, final_time, slope="x", **files):
        """Each file is a text, and its keys with `_` for a space."""
        inputs = {}
        for name, (text, keys) in files.items():
            (self.directory / f"{name}.txt").write_text(text)
            inputs[name] = {"File": f"{name}.txt"} | {
                key.replace("_", " "): value for key, value in keys.items()}
        return with_problem(controlled_deck({"total": slope}, [0.0], final_time), Inputs=inputs)

    def assert_integral(self, text, final_time, total, *warned, **keys):
        for summary in self.assert_ends_at(self.deck_of(final_time, x=(text, keys)), [total], 1e-9):
            self.assertEqual(bool(summary["warning"]), bool(warned), summary["warning"])
            for word in warned:
                self.assertIn(word, summary["warning"])

    def assert_refused(self, text, *words, **keys):
        self.assert_fails(self.run_deck(deck=self.deck_of(1.0, x=(text, keys)), ranks=2), 2, *words)

    def test_dated_files_share_one_clock(self):
        hours = {"Time_Unit": "hours"}
        early = "t,x\n2024-03-01 00:00,0\n2024-03-02 00:00,24\n", hours
        late = "t,y\n2024-03-01 06:00,6\n2024-03-02 00:00,24\n", hours
        deck = self.deck_of(10.0, "x + y", y=late, x=early)
        self.assert_fails(self.run_deck(deck=deck), 2, "from 6 to 24", "Time Origin")
        deck["Time Step Control"]["Time Origin"] = "2024-03-01 08:00"
        self.assert_ends_at(deck, [18**2 - 8**2])
        for other, word in (((late[0].replace(":00,", ":00Z,"), hours), "time zone"),
                            (("t,y\n03/04/2024 06:00,6\n03/04/2024 09:00,6\n", hours), "ambiguous"),
                            (("t,y\n06:00,6\n09:00,6\n", hours), "Time Origin")):
            self.assert_fails(self.run_deck(deck=self.deck_of(1.0, "x + y", x=early, y=other)), 2,
                              word)

    def test_a_column_of_time_zones(self):
        text = "when,tz_cd,x\n2023-11-05 01:30,EDT,1\n2023-11-05 01:00,EST,3\n"
        self.assert_integral(text, 30.0, 60, Time_Unit="minutes")
        self.assert_integral("when,x,zone\n2023-11-05 01:30,1,-0400\n2023-11-05 01:00,3,-0500\n",
                             30.0, 60, Time_Unit="minutes")
        self.assert_refused(text.replace("EDT", "NZDT").replace("EST", "NZST"), "zone", "NZST")
        self.assert_refused("when,timezone,x\n2023-01-01,Europe/Oslo,1\n2023-07-01,Europe/Oslo,1\n",
                            "zone", "Europe/Oslo")

    def test_two_rows_at_one_time_are_a_jump(self):
        text = "t,x\n0,0\n1,1\n2,4\n2,-1\n3,-1\n3,7\n"
        for interpolation, total in ("Linear", 2), ("Previous", 0), ("Cubic", 5 / 3):
            with self.subTest(interpolation):
                for extrapolation, more in ("Hold", 21), ("Periodic", total):
                    deck = self.deck_of(6.0, "x + 1", x=(text, {"Interpolation": interpolation,
                                                                "Extrapolation": extrapolation}))
                    self.assert_ends_at(deck, [6 + total + more], 1e-9)

    def test_missing_readings_are_bridged(self):
        for mark in "", ".", "NA", "Ice", "#DIV/0!":
            self.assert_integral(f"t,x\n0,0\n1,{mark}\n2,2\n3,{mark}\n4,{mark}\n5,5\n", 5.0, 12.5,
                                 "lacks 3 of its 6", "from t = 2 to 5")
        self.assert_refused("t,x\n0,\n1,1\n2,1\n", "runs from 1", "lacks 1")
        self.assert_refused("t,x\n0,a\n1,b\n", "fewer than two")
        self.assert_refused("t,x\n0,1\n1,2\n2,\n", "period", Extrapolation="Periodic")

    def test_a_title_with_numbers(self):
        self.assert_integral('7,"A FIELD",-5.0\nDate,Time,Wind,x (C)\n01/13/1988,23:00,0,1\n'
                             "01/13/1988,24:00,0,3\n", 1.0, 2, Time_Unit="hours")

    def test_a_column_by_a_number_that_the_preamble_has_too(self):
        self.assert_integral("Channels\t3\nX0\t0\t0\t0\n***End***\nX\ta\tb\tc\tComment\n"
                             "0\t9\t1\t9\n1\t9\t3\t9\n", 1.0, 2, Column="3")

    def test_rows_that_start_with_a_hash(self):
        self.assert_integral("t,x\n0,1\n# a pause, 5 minutes\n2,1\n", 2.0, 2)
        self.assert_integral("t,x\n0,1\n#1,50\n2,1\n", 2.0, 2, "line 3")
        self.assert_refused("t,x\n2025-01-01,1\n########,3\n2025-01-21,1\n", "line 3", "#")
        self.assert_refused("t x\n2025-01-01 1\n######## 3\n2025-01-21 1\n", "line 3", "#")
        self.assert_refused("id,t,x\n#1,0,1\n2,1,1\n3,2,1\n", "line 2", "#", Time_Column="t")

    def test_a_last_line_without_its_end(self):
        self.assert_integral("t,x\n0,1\n2,1", 2.0, 2, "cut short")

    def test_a_layout_that_is_told(self):
        weather = ("LOCATION,Town,-,-,1,40.0,-80.0\n" + "DESIGN,0\n" * 6 +
                   "DATA PERIODS,1,1,Data,Sunday, 1/ 1,12/31\n" +
                   "".join(f"{year},1,31,{hour},60,?9?9,{hour - 20}.0,-3.0,80\n"
                           for year, hour in ((1999, 23), (1999, 24), (1984, 25))))
        self.assert_integral(weather, 2.0, 8, Header_Line=8, Column="7", Time_Step=1.0)
        for samples in "1\n2\n5\n", "x\n1\n2\n5\n":
            self.assert_integral(samples, 0.5, 1.25, Time_Step="1/4")
        self.assert_refused("1\n\n5\n6\n", "line 2", "empty", Time_Step=1.0)
        self.assert_refused("1\n2\n5\n", "Time Step")
        self.assert_integral("2020,2021\n0,1\n1,3\n", 1.0, 2, Header_Line=1, Column="2021")
        self.assert_refused("t,x\n0,1\n1,3\n", "line 1", Header_Line=0)
        for text, pattern in (("01/02/20,1\n01/03/20,3\n", "%m/%d/%y"),
                              ("2020,2,28,1\n2020,2,29,3\n", "%Y,%m,%d"),
                              ("20200101,24:00,1\n20200103,00:00,3\n", "%Y%m%d"),
                              ("2020 365 1:0:0.5,1\n2020 366 1:0:0.5,3\n", "%Y %j %H:%M:%S.%f")):
            with self.subTest(pattern):
                self.assert_integral(text, 1.0, 2, Time_Format=pattern, Time_Unit="days")
        self.assert_refused("t,x\n0,1\n1,3\n", "line 2", "Time Format", Time_Format="%Y-%m")
