"""Renew docs/screenshot.png and the tutorial's pictures, by following the tutorial in Chromium.

Run it with `.venv`'s Python. It starts an installation of its own in a temporary folder.
"""

import argparse
import io
import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from PIL import Image
from playwright.sync_api import Browser, Page, sync_playwright

ROOT = Path(__file__).resolve().parent.parent
TUTORIAL = ROOT / "docs" / "guide" / "tutorial"
PASSWORD = "tutorial-only-2025"
PATIENCE_S = 600
COLOURS = 64


@contextmanager
def demo_server(folder: Path) -> Iterator[str]:
    """What the server printed on starting: the demo's logins, the one-time link and its address."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        port = listener.getsockname()[1]
    environment = {
        name: value for name, value in os.environ.items() if name not in ("DATABASE_URL", "REDIS_URL")
    }
    environment |= {
        "GRASSLAND_DATA": str(folder / "data"),
        "GRASSLAND_BACKUP_CHECK_SECONDS": "0",
        "PYTHONUTF8": "1",
    }
    command = [sys.executable, "-u", "-m", "grassland", "serve", "--demo", "--port", str(port)]
    log = folder / "server.log"
    with log.open("wb") as output:
        server = subprocess.Popen(command, cwd=ROOT, env=environment, stdout=output, stderr=output)
    try:
        deadline = time.monotonic() + PATIENCE_S
        while "Grassland: http" not in (printed := log.read_text("utf-8")):
            if server.poll() is not None or time.monotonic() > deadline:
                sys.exit(f"The server did not start:\n{printed}")
            time.sleep(0.5)
        yield printed
    finally:
        server.terminate()
        server.wait()


def open_page(browser: Browser, address: str, width: int = 1040, height: int = 600) -> Page:
    page = browser.new_page(viewport={"width": width, "height": height}, locale="zh-CN")
    page.set_default_timeout(60_000)
    page.goto(address)
    return page


def press(page: Page, *names: str) -> None:
    main = page.locator("main")
    for name in names:
        main.get_by_role("button", name=name).or_(main.get_by_role("link", name=name)).first.click()
        page.wait_for_load_state()


def open_menu(page: Page, name: str) -> None:
    page.locator("nav a").get_by_text(name, exact=True).dispatch_event("click")
    page.locator("main h1", has_text=name).wait_for()


def fill(page: Page, **values: str) -> None:
    for name, value in values.items():
        page.locator(f"main [name={name}]").fill(value)


def wait_for(page: Page, text: str) -> None:
    page.locator("main").get_by_text(text).locator("visible=true").first.wait_for()


def log_in(page: Page, username: str, password: str) -> Page:
    fill(page, username=username, password=password)
    press(page, "登录")
    return page


def picture(page: Page) -> Image.Image:
    page.wait_for_load_state("networkidle")
    return Image.open(io.BytesIO(page.screenshot())).convert("RGB")


def save(image: Image.Image, path: Path) -> None:
    image.quantize(COLOURS, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE).save(path, optimize=True)
    print(path.relative_to(ROOT), flush=True)


def shoot(page: Page, name: str, showing: str) -> None:
    """`showing` is what the tutorial says of the page, so a page that no longer says it stops the script."""
    wait_for(page, showing)
    save(picture(page), TUTORIAL / f"{name}.png")


def set_up(browser: Browser, address: str, link: str) -> tuple[Page, Page]:
    """The pages of the manager and of the supervisor."""
    manager = open_page(browser, link)
    fill(
        manager,
        username="admin",
        name="管理员",
        password1=PASSWORD,
        password2=PASSWORD,
        programme="练习项目（虚构数据）",
    )
    press(manager, "保存")
    open_menu(manager, "项目设置")
    manager.get_by_label("单位").first.fill("练习单位")
    press(manager, "保存")
    open_menu(manager, "成员")
    fill(manager, username="shenhe", name="审核员")
    manager.locator("[name=role]").select_option("supervisor")
    press(manager, "添加并显示初始密码")
    supervisor = log_in(open_page(browser, address), "shenhe", manager.locator(".secret").last.inner_text())
    fill(supervisor, new_password1=PASSWORD, new_password2=PASSWORD)
    press(supervisor, "保存")
    return manager, supervisor


def import_and_submit(page: Page) -> None:
    open_menu(page, "导入表格")
    press(page, "土壤剖面分层数据")
    page.set_input_files("[name=file]", TUTORIAL / "soil.csv")
    press(page, "上传并预览")
    shoot(page, "import", "共读取 80 行")
    press(page, "是固定样点", "确认导入", "去提交审核", "提交勾选的记录")
    wait_for(page, "已提交 22 条记录")


def review_and_compare(page: Page) -> None:
    open_menu(page, "待审核")
    press(page, "soil.csv")
    shoot(page, "review", "本批 22 条记录")
    press(page, "整批批准")
    wait_for(page, "已批准 22 条记录")
    open_menu(page, "修复成效")
    press(page, "为样地指定对照")
    for name, label in (("site", "围封区"), ("reference", "放牧区"), ("activity", "围栏封育")):
        page.locator(f"[name={name}]").select_option(label=label)
    press(page, "保存")
    page.locator("main a[href*='/results/']").first.wait_for()
    open_menu(page, "修复成效")
    page.locator("#sites").evaluate("section => section.scrollIntoView()")
    shoot(page, "outcome", "显著增加")


def issue_and_verify(page: Page) -> None:
    page.locator("#sites").get_by_role("link", name="土壤报告").click()
    press(page, "签发报告", "签发（")
    shoot(page, "report", "报告编号")
    with page.expect_download() as package:
        page.get_by_role("link", name="核查包").first.click()
    open_menu(page, "上传核查")
    name, content = package.value.suggested_filename, package.value.path().read_bytes()
    page.set_input_files("[name=package]", {"name": name, "mimeType": "application/zip", "buffer": content})
    page.locator("main form button").first.click()
    shoot(page, "verify", "核查通过")


def front_page(browser: Browser, address: str, password: str) -> None:
    """The demo's outcomes on a desktop, beside its review queue on a phone."""
    page = log_in(open_page(browser, address, 1200, 760), "demo-supervisor", password)
    open_menu(page, "修复成效")
    both = Image.new("RGB", (1580, 760), "white")
    both.paste(picture(page))
    open_menu(page, "待审核")
    page.set_viewport_size({"width": 360, "height": 760})
    both.paste(picture(page), (1220, 0))
    save(both, ROOT / "docs" / "screenshot.png")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--demo-data",
        type=Path,
        help="the data folder of a demo without an administrator, to copy and not build one",
    )
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        if arguments.demo_data:
            shutil.copytree(arguments.demo_data, Path(folder, "data"))
        with demo_server(Path(folder)) as printed:
            link, address = re.findall(r"((http://\S+)/setup/\S+)", printed)[0]
            chromium = os.environ.get("GRASSLAND_CHROMIUM") or shutil.which("chromium")
            browser = playwright.chromium.launch(
                executable_path=chromium, channel=None if chromium else "chrome"
            )
            front_page(browser, address, re.findall(r"demo-supervisor +(\S+)", printed)[0])
            manager, supervisor = set_up(browser, address, link)
            import_and_submit(manager)
            review_and_compare(supervisor)
            issue_and_verify(supervisor)
            browser.close()


if __name__ == "__main__":
    main()
