"""What the app does for its users. app_rig.py runs it."""

import re
import subprocess
from urllib.parse import urlencode

from app_rig import INGRESS, PAGE, PASSWORD, AppRig, api, fetch, login, processes, publish, read_code
from chromium import PICTURES, chromium, new_tab
from live_sensor import QUICK_AREA
from playwright.sync_api import expect
from servers import PATIENCE, wait_until
from stand_in_supervisor import APP, MACHINE, PREFIX, TOKEN

LAB = f'[[area]]\nname = "lab"\nsensors = ["pi"]\n{QUICK_AREA}'


class App(AppRig):
    def test_from_an_empty_site_to_a_head_count_from_a_phone(self) -> None:
        self.start()
        with chromium() as browser:
            tab = new_tab(browser)
            tab.goto(f"http://{MACHINE}:8123/")
            page = tab.frame_locator("iframe")
            page.get_by_label("A name for the sensor").fill("Küche 1")
            page.get_by_role("button", name="Make its code").click()
            code = self.working(page.locator("#sensor-code").inner_text())
            page.get_by_role("button", name="Copy the code").click()
            expect(page.get_by_role("button", name="Copied")).to_be_visible()
            tab.screenshot(path=PICTURES / "app.png")
            self.assertEqual((code["broker"], code["sensor"]), (f"tcp://{MACHINE}:1885", "Küche 1"))

            self.enterContext(self.sensor(code, 3))
            page.get_by_role("button", name="Make a room").click()
            page.locator("dialog").get_by_label("Name").fill("Kitchen")
            page.locator("dialog").get_by_role("button", name="Continue").click()
            page.locator("dialog .primary", has_not_text="Continue").click()
            expect(page.locator("dialog")).to_have_count(0)
            self.assertIn("Kitchen", self.heard_by_home_assistant("homeassistant/number/+/+/config"))

            tab.frames[1].goto(INGRESS + "?view=codes")
            picture = self.folder / "code.png"
            page.locator(".code svg").screenshot(path=picture)
            link = subprocess.run(
                ["zbarimg", "-q", "--raw", picture], capture_output=True, text=True
            ).stdout.strip()
            self.assertRegex(link, f"^{re.escape(PAGE)}.*#key=")

            phone = new_tab(browser, 390, 800)
            phone.goto(link)
            phone.fill("#people", "3")
            phone.click("#send")
            wait_until(lambda: api("headcounts")[1]["headcounts"], "the head count")
            self.assertEqual([count["people"] for count in api("headcounts")[1]["headcounts"]], [3])
        self.assertEqual(self.stop(), 0)
        self.start()
        self.assertEqual([area["name"] for area in api("areas")[1]["areas"]], ["Kitchen"])
        self.assertEqual(len(api("headcounts")[1]["headcounts"]), 1)

    def test_the_page_takes_a_head_count_and_revokes_a_code_without_a_token(self) -> None:
        self.start(more_settings=LAB)
        code = self.add_sensor("pi")
        with chromium() as browser:
            tab = new_tab(browser, 390, 800)
            with self.sensor(code, 3):
                self.wait_for_people(3)
                tab.goto(INGRESS + "?area=lab&view=count")
                tab.fill("#people", "2")
                tab.click("#send")
                wait_until(lambda: api("headcounts")[1]["headcounts"], "the head count")

            tab.goto(INGRESS + "?view=rooms")
            tab.on("dialog", lambda dialog: dialog.accept())
            tab.get_by_text("Sensors that have a code").click()
            tab.get_by_role("button", name="Revoke").click()
            expect(tab.get_by_text("Sensors that have a code")).to_be_hidden()
            wait_until(lambda: "error" in publish(code, "nothing"), "the account's end")

    def test_only_ingress_has_rights(self) -> None:
        self.start()
        self.assertEqual(
            api("sensors?sensor=unknown", "DELETE", Host="a.ui.nabu.casa", Origin="https://a.ui.nabu.casa")[
                0
            ],
            404,
        )
        self.assertEqual(api("areas", Host="a.ui.nabu.casa", Authorization="Bearer another")[0], 200)
        self.assertEqual(
            api("app/sensors", "POST", {"sensor": "pi"}, Origin="http://elsewhere.example")[0], 403
        )
        for host in (APP, MACHINE, "127.0.0.1"):
            self.assertEqual(fetch(f"http://{host}:8099/api/v1/app/sensors", "POST", {"sensor": "pi"})[0], 0)
            self.assertEqual(
                fetch(f"http://{host}:8480/api/v1/app/sensors", "POST", {"sensor": "pi"})[0], 401
            )
            self.assertEqual(fetch(f"http://{host}:8480/api/v1/areas", **{"X-Ingress-Path": PREFIX})[0], 401)
            self.assertEqual(fetch(f"http://{host}:8480/api/v1/areas")[0], 401)
        self.assertEqual(fetch(PAGE + "api/v1/public", Host="homeassistant.local:8480")[0], 200)
        self.assertEqual(api("app/sensors")[1]["sensors"], [])

    def test_only_root_can_read_the_key(self) -> None:
        self.start()
        key = self.add_sensor("pi")["key"]
        for user, command in (("ratecount", ("ratecount", "serve")), ("mosquitto", ("mosquitto", "-c"))):
            (server,) = [each for each in processes(*command) if each.uids().real != 0]
            self.assertFalse([value for value in server.environ().values() if value in (key, TOKEN)])
            search = self.in_container(
                "grep",
                "-rsl",
                key,
                "/data/site.key",
                "/data/state",
                "/data/accounts",
                "/run/ratecount",
                options=(f"--user={user}",),
            )
            self.assertEqual(subprocess.run(search, capture_output=True, text=True).stdout, "")
        self.assertEqual(
            subprocess.check_output(self.in_container("grep", "-rl", key, "/data")), b"/data/site.key\n"
        )

    def test_a_code_outlasts_restarts_and_a_new_login_for_the_apps(self) -> None:
        self.start(more_settings=LAB)
        code = self.add_sensor("pi")
        with self.sensor(code, 3):
            self.wait_for_people(3)
            self.assertIn(
                '"area":"lab"', self.heard_by_home_assistant("homeassistant/ratecount/building/lab/state")
            )
        self.assertEqual(self.stop(), 0)
        self.assertEqual(self.heard_by_home_assistant("ratecount/building/service"), "offline")

        subprocess.run(["chown", "-R", "root:", self.data], check=True)  # As a restored backup may be.
        self.start("SUPERVISOR_SOCKET=/run/api/supervisor.sock", more_settings=LAB)
        self.assertEqual(self.add_sensor("another")["key"], code["key"])
        with self.sensor(code, 4):
            self.wait_for_people(4)

        self.broker.kill()
        self.broker.wait()
        self.secrets.append(new_password := "the-password-after-a-new-installation")
        self.start_broker(new_password)
        self.answers["/info"] = {"hostname": "homeassistant", "timezone": "Asia/Tokyo"}
        self.answers["/services/mqtt"] = {**self.answers["/services/mqtt"], "password": new_password}
        wait_until(lambda: "Asia/Tokyo" in str(api("areas")), "the new time zone")
        self.wait_for_account(code)
        with self.sensor(code, 5):
            self.wait_for_people(5)

    def test_a_sensor_may_only_be_itself_and_only_until_it_is_revoked(self) -> None:
        self.start()
        code, other = self.add_sensor("pi"), self.add_sensor("other")
        self.assertEqual(publish(code, "ratecount/building/probes/pi"), "")
        for topic in (
            "ratecount/building/probes/other",
            "ratecount/building/service",
            "zigbee2mqtt/door/set",
        ):
            self.assertIn("not authorized", publish(code, topic))
        self.assertEqual(
            subprocess.check_output(["mosquitto_sub", *login(code), "-t", "#", "-v", "-C", "1"]),
            b"ratecount/building/service online\n",
        )
        self.assertEqual(api("app/sensors?sensor=pi", "DELETE")[1]["sensors"], ["other"])
        wait_until(lambda: "error" in publish(code, "nothing"), "the account's end")
        self.assertEqual(publish(other, "ratecount/building/probes/other"), "")

    def test_retiring_a_sensor_revokes_its_code(self) -> None:
        self.start()
        code = self.add_sensor("old pi")
        with self.sensor(code, 1):
            wait_until(lambda: api("sensors")[1]["sensors"], "the sensor")
        subprocess.run(
            [
                "mosquitto_pub",
                *login(code),
                "-q",
                "1",
                "-t",
                "ratecount/building/presence/old pi",
                "-m",
                '{"v":1,"state":"offline"}',
            ],
            check=True,
        )
        wait_until(
            lambda: api("sensors?" + urlencode({"sensor": "old pi"}), "DELETE")[0] == 200, "the retirement"
        )
        self.assertEqual(api("app/sensors")[1]["sensors"], [])

    def test_a_bad_name_or_a_closed_port_makes_no_account(self) -> None:
        self.start()
        self.assertEqual(self.add_sensor(" pi\r\n")["sensor"], "pi")
        for name in (
            "",
            " ",
            "a/b",
            "a+",
            "#",
            "a:b",
            "a\\b",
            "a\nb",
            "a\u2028b",
            "\ud800",
            "é" * 33,
            5,
            None,
        ):
            self.assertEqual(api("app/sensors", "POST", {"sensor": name})[0], 400, ascii(name))
        self.assertEqual(api("app/sensors", "POST", ["pi"])[0], 400)
        self.assertEqual(api("app/sensors", "POST", {"sensor": "pi"})[0], 409)
        self.answers["/addons/self/info"]["network"]["1885/tcp"] = None
        self.assertIn("1885 is switched off", api("app/sensors", "POST", {"sensor": "new"})[1]["error"])
        self.assertEqual(api("app/sensors")[1]["sensors"], ["pi"])

    def test_the_options_and_other_ports_are_followed(self) -> None:
        self.secrets.append(token := "a-token-for-the-wall-display")
        self.answers["/addons/self/info"]["network"] = {"1885/tcp": 2885, "8480/tcp": 9480}
        self.start(address="ha.example.org", token=token, more_settings='keep = "730d"\n' + LAB)
        self.assertIn('content="http://ha.example.org:9480/"', fetch(INGRESS)[1])
        code = read_code(api("app/sensors", "POST", {"sensor": "pi"})[1]["code"])
        self.assertEqual(code["broker"], "tcp://ha.example.org:2885")
        status, site = fetch(
            PAGE + "api/v1/areas", Host="ha.example.org:9480", Authorization=f"Bearer {token}"
        )
        self.assertEqual((status, site["timezone"]), (200, "Europe/Prague"))
        self.assertEqual(
            fetch(PAGE + "api/v1/sensors?sensor=pi", "DELETE", Authorization=f"Bearer {token}")[0], 401
        )

    def test_a_bad_option_stops_the_start_with_its_remedy(self) -> None:
        for option, value, remedy in (
            ("address", "http://ha.local:8123", "Leave out http://"),
            ("token", "short", "16 characters"),
            ("more_settings", "kep = 5", "Mend the option more_settings"),
        ):
            self.launch(**{option: value})
            self.assertEqual(self.app.wait(PATIENCE), 1)
            self.assertIn(remedy, self.log.read_text())

    def test_it_waits_for_a_broker_and_restarts_a_crashed_service(self) -> None:
        mqtt = self.answers.pop("/services/mqtt")
        self.launch()
        wait_until(lambda: 'start the app "Mosquitto broker"' in str(fetch(INGRESS)), "the advice")
        self.answers["/services/mqtt"] = mqtt
        self.wait_for_health()
        (service,) = processes("ratecount", "serve")
        service.kill()
        wait_until(lambda: "started again" in self.log.read_text(), "the restart")
        self.wait_for_health()

    def test_sensors_are_turned_away_while_the_broker_is_gone_so_that_they_keep_their_records(self) -> None:
        self.start(more_settings=LAB)
        code = self.add_sensor("pi")
        self.broker.kill()
        self.broker.wait()
        wait_until(lambda: "connection refused" in publish(code, "nothing"), "the closed port")
        self.start_broker(PASSWORD)
        self.wait_for_account(code)
        with self.sensor(code, 3):
            self.wait_for_people(3)
