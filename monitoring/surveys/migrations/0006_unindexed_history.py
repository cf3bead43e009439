from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("surveys", "0005_exclusion"),
    ]

    operations = [
        migrations.AlterField(
            model_name="historicallayer",
            name="sample_code",
            field=models.CharField(blank=True, max_length=140),
        ),
    ]
