"""Serving over HTTPS, and a change of address."""

from monitoring.text import Text

MESSAGES = {
    "authority_damaged": Text(
        "The certificate authority in {folder} is damaged. Put back a copy of that folder; or delete it, start "
        "again, and install the new certificate on every phone.",
        "{folder} 中的根证书文件已损坏。请用该文件夹的副本还原；或删除该文件夹后重新启动，并在每部手机上安装新证书。",
    ),
    "bad_certificate": Text(
        "Cannot use the certificate {path}: {cause}. --cert needs a PEM file, and --key its private key, "
        "without a password.",
        "无法使用证书 {path}：{cause}。--cert 应为 PEM 文件，--key 应为与之配对且未设密码的私钥。",
    ),
    "public_address": Text(
        "Phones cannot use {hosts}: the local authority vouches only for private addresses. Connect this "
        "computer to a Wi-Fi router or a hotspot, or give your own certificate with --cert.",
        "手机不能使用 {hosts}：本地根证书只为内网地址签发证书。请把本机接入无线路由器或热点，或用 --cert 指定自有证书。",
    ),
    "stranded": Text(
        "{people} entered field data at {old}, which is no longer this server's address. Entries that they have "
        "not sent cannot arrive. Go back to that address; or have them open the old offline page, save the "
        "entries to a file, and load that file at the new address. They must not clear the browser's data first.",
        "{people} 曾在 {old} 使用野外录入，但服务器现在不是这个地址，他们尚未发送的记录将无法送达。请改回原地址；"
        "或请他们打开原来的野外录入页，把记录保存为文件，再到新地址载入。在此之前切勿清除浏览器数据。",
    ),
    "go_on": Text(
        "Type n and Enter to stop. Otherwise the server starts in 30 seconds, or at Enter.",
        "输入 n 并回车可取消启动；直接回车或等待 30 秒则继续。",
    ),
}
