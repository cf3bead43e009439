"""Plant carbon input from ¹³C monitoring columns, after 草地植被土壤有机碳输入量化技术规范 (T/HXCY)."""
